# Name lists and templates for ner/maxent. They are model-written. docs/entities.md describes the format.
# Entries are separated by spaces, and match in simplified and traditional characters alike.
labels:  # what a data set may call each kind
  person: [PER PERSON PS PERS NR NAME]
  location: [LOC LOCATION LC GPE NS PLACE]
  organization: [ORG ORGANIZATION ORGANISATION OG NT]
tree:
  # Training fills these three with the names that it sees.
  Names: {person: [], location: [], organization: []}
  Person:
    Surnames: >-
      王 李 张 刘 陈 杨 黄 赵 吴 周 徐 孙 马 朱 胡 郭 何 高 林 罗 郑 梁 谢 宋 唐 许 韩 冯 邓 曹 彭 曾 萧 肖 田 董 袁 潘 于 蒋 蔡 余 杜 叶 程 苏 魏 吕 丁 任
      沈 姚 卢 姜 崔 钟 谭 陆 汪 范 金 石 廖 贾 夏 韦 傅 方 白 邹 孟 熊 秦 邱 江 尹 薛 阎 段 雷 侯 龙 史 陶 黎 贺 顾 毛 郝 龚 邵 万 钱 严 覃 武 戴 莫 孔 向 汤
      常 温 康 施 文 牛 樊 葛 邢 安 齐 易 乔 伍 庞 颜 倪 庄 聂 章 鲁 岳 翟 殷 詹 申 耿 关 兰 焦 俞 左 柳 甘 祝 包 宁 尚 符 舒 阮 柯 纪 梅 童 凌 毕 单 季 裴 霍
      涂 成 苗 谷 盛 曲 翁 冉 骆 蓝 路 游 辛 靳 管 柴 蒙 鲍 华 喻 祁 蒲 房 滕 屈 饶 解 牟 艾 尤 阳 时 穆 农 司 卓 古 吉 缪 简 车 项 连 芦 麦 褚 娄 窦 戚 岑 景
      党 宫 费 卜 冷 晏 席 卫 米 柏 宗 瞿 桂 全 佟 应 臧 闵 苟 邬 边 卞 姬 师 和 仇 栾 隋 商 刁 沙 荣 巫 寇 桑 郎 甄 丛 仲 虞 敖 巩 明 佘 池 查 麻 苑 迟 邝 官
      封 谈 匡 鞠 惠 荆 乐 冀 郁 胥 南 班 储 原 栗 燕 楚 鄢 劳 谌 奚 皮 粟 冼 蔺 楼 盘 满 闻 位 厉 伊 仝 区 郜 海 阚 花 权 强 帅 屠 豆 朴 盖 练 廉 禹 井 祖 漆
      洪 赖 巴 丰 支 卿 国 狄 平 计 索 宣 晋 相 初 门 云 容 敬 来 扈 晁 芮 都 普 阙 浦 戈
    GivenNames: >-
      建国 建华 建军 建平 国强 国华 志强 志明 志伟 志豪 俊杰 家豪 文华 文雄 文杰 明华 永强 海燕 海涛 秀英 秀兰 秀珍 桂英 玉兰 玉梅 丽华 丽娟 美玲 美惠 淑芬
      淑惠 雅婷 怡君 小明 小红 晓明 晓东 晓燕 红梅 春梅 金龙 德华 学文 振华 卫东 向东 爱华
    GivenNameCharacters: >-
      伟 芳 娜 敏 静 丽 强 磊 军 洋 勇 艳 杰 娟 涛 明 超 秀 霞 平 刚 桂 英 华 文 玉 兰 建 国 志 红 春 林 海 云 德 永 福 忠 祥 庆 光 宏 俊 良 成 荣 辉 峰 龙 飞
      鹏 斌 波 宇 浩 凯 健 婷 玲 萍 燕 梅 珍 琴 芬 惠 慧 淑 美 雅 怡 佳 欣 嘉 豪 雄 仁 义 礼 智 信 世 宗 昌 泽 恩 振 耀 天 元 正 清 东 中 安 民 生 山 松 柏 瑞
    SpeakingVerbs: 说 道 称 表示 指出 认为 强调 宣布 透露 提到 回答 告诉 建议 呼吁 批评 解释 声称 坦言 写道 问
    Titles: >-
      先生 女士 小姐 夫人 太太 同志 总统 主席 总理 部长 院长 市长 县长 省长 局长 校长 主任 书记 委员 议员 立委 教授 博士 医生 医师 律师 记者 经理 董事长 总裁
      将军 教练 导演 作家 歌手 演员 皇帝 国王 女王 王子 公主 首相 总督
  GeoMap:
    World:
      Continents: 亚洲 欧洲 非洲 美洲 北美洲 南美洲 大洋洲 南极洲 东南亚 中东 太平洋 大西洋 印度洋 地中海
      Countries: >-
        中国 美国 英国 法国 德国 日本 韩国 朝鲜 俄罗斯 俄国 苏联 印度 巴西 加拿大 澳大利亚 澳洲 意大利 西班牙 葡萄牙 荷兰 比利时 瑞士 瑞典 挪威 丹麦 芬兰 波兰
        奥地利 匈牙利 捷克 希腊 土耳其 埃及 伊朗 伊拉克 以色列 叙利亚 沙特阿拉伯 巴基斯坦 阿富汗 越南 泰国 缅甸 柬埔寨 老挝 新加坡 马来西亚 印度尼西亚 印尼
        菲律宾 蒙古 墨西哥 阿根廷 智利 秘鲁 古巴 南非 肯尼亚 尼日利亚 新西兰 爱尔兰 冰岛 乌克兰 罗马尼亚 保加利亚 塞尔维亚 英格兰 苏格兰
      Cities: >-
        伦敦 巴黎 柏林 罗马 莫斯科 东京 大阪 京都 首尔 平壤 纽约 华盛顿 洛杉矶 旧金山 芝加哥 波士顿 多伦多 温哥华 悉尼 墨尔本 曼谷 河内 马德里 维也纳 雅典 开罗
        日内瓦 布鲁塞尔 阿姆斯特丹 耶路撒冷
    China:
      Provinces: 河北 山西 辽宁 吉林 黑龙江 江苏 浙江 安徽 福建 江西 山东 河南 湖北 湖南 广东 海南 四川 贵州 云南 陕西 甘肃 青海 内蒙古 广西 西藏 宁夏 新疆
      Cities: >-
        北京 上海 天津 重庆 香港 澳门 广州 深圳 南京 杭州 苏州 武汉 成都 西安 沈阳 大连 哈尔滨 长春 济南 青岛 郑州 洛阳 长沙 南昌 合肥 福州 厦门 昆明 贵阳 南宁
        兰州 太原 石家庄 乌鲁木齐 拉萨 宁波 无锡 珠海 九龙 新界
    Taiwan:
      Island: 台湾
      Cities: 台北 新北 桃园 台中 台南 高雄 基隆 新竹 嘉义
      Counties: 苗栗 彰化 南投 云林 屏东 宜兰 花莲 台东 澎湖 金门 连江
      City Districts: 大安区 信义区 中正区 中山区 松山区 万华区 士林区 北投区 内湖区 南港区 文山区 大同区
      Parks: 大安森林公园 阳明山 二二八公园
  Suffixes:
    Division: 省 市 县 区 州 郡 镇 乡 村
    Place: 路 街 大道 公园 机场 港 车站 广场 大桥
  OrganizationKeywords: >-
    公司 集团 银行 大学 学院 中学 小学 学校 医院 研究所 研究院 委员会 协会 学会 基金会 政府 议会 国会 法院 检察院 部 局 厅 署 处 党 队 军 电视台 电台 出版社
    报社 日报 中心 俱乐部 联盟 组织 航空
templates:
  person:
    - "[Names.person]"
  location:
    - "[Names.location]"
    - "[GeoMap]"
    - "[GeoMap]:[Suffixes.Division]"
    - "[GeoMap.China.Provinces]:省:[GeoMap.China.Cities]:市"
    - "[GeoMap.Taiwan.Cities]:市:[GeoMap.Taiwan.City Districts]"
    - "[GeoMap.Taiwan.Cities]:市:[GeoMap.Taiwan.Parks]"
    - "[GeoMap]:[Suffixes.Division]:$$(2..4):[Suffixes.Place]"
  organization:
    - "[Names.organization]"
    - "[GeoMap]:$$(0..4):[OrganizationKeywords]"
    - "[GeoMap]:[Suffixes.Division]:$$(2..4):[OrganizationKeywords]"
