# The common Chinese surnames in pinyin, less those that are also common in English names. Model-written.
bai cai cao chen cheng cui dai deng ding dong du duan fan fang feng fu gao gong gu guo han hao he hou hu huang jia jiang jin kong
lai lei li liang liao lin liu lu luo ma mao meng ouyang pan peng qian qin qiu ren shao shen shi sima su sun tan tang tao tian wan
wang wei wen wu xia xiao xie xiong xu xue yan yang yao ye yin yu yuan zeng zhang zhao zheng zhong zhou zhu zou
