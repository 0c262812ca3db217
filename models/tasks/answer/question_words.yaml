# Model-written.
why: '\b(?:why|how come|what for|for what (?:reason|purpose))\b|\bwhat (?:ma[dk]es?|cause[ds]?|happen(?:s|ed)?|will happen|(?:is|was) the (?:reason|cause))\b|왜|어째서|이유|까닭|원인|为什么|为何|为啥|原因|何故'
# Words that ask, and so stand in no answer.
korean: '(?:왜|어째서|누구|누가|무엇|무슨|뭐|뭔|뭘|언제|어디|어느|어떤|어떻|어떠|어떡|얼마|몇|이유|까닭|알려|궁금|있|없|하나요|되나요|인가|혹시|그럼|좀|것|거예요|건가)\w*'
# What may follow a Korean stem of one syllable: particles and endings.
suffix: '(?:들?(?:[은는이가을를에의도만과와로]|에[서게는]|으로|부터|까지|이?[란랑]|이?다|입니다|이에요|예요)|[았었였는나아어고지면으습니])?(?:[은는도요다까가]|니[다까]|나요?|어요?|려면)?'
