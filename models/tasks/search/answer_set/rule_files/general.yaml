# What people ask about a concept, in English, Korean and Chinese. Model-written.
#
# An attribute of the training documents takes the entry that has it as its key or among its `names`.
# A question that holds one of the `names` asks for that attribute. Otherwise the first entry whose `questions` fit wins.
# `answers` mark a document's opening. Both are regular expressions over lower-case text with Han simplified.
causes:
  names: [cause, reason, origin, 원인, 이유, 原因, 病因]
  questions: ['^why\b', '왜', '为什么']
  answers: ['what causes', 'exact cause', '\bcauses? of\b', '때문에', '원인은', '由于', '引起']
symptoms:
  names: [symptom, signs, 증상, 症状]
  answers: ['signs and symptoms of', 'symptoms (?:may )?include', '증상은', '症状']
treatment:
  names: [treat, therapy, cure, remedy, 치료, 治疗]
  answers: ['\bbe treated\b', 'treatment (?:is|of|for|options|may)', '\bno cure\b', 'management of', '치료', '治疗']
diagnosis:
  names: [diagnose, exams and tests, 진단, 검사, 诊断, 检查]
  answers: ['\bdiagnosed\?', 'diagnosis (?:of|is)', 'to diagnose', '진단', '诊断']
prevention:
  names: [prevent, avoid, 예방, 预防]
  answers: ['\bprevent', '예방', '预防']
inheritance:
  names: [inherit, 유전, 遗传]
  answers: ['\b(?:is|are|not) inherited\b', '\binherited\?', '유전', '遗传']
genetic changes:
  names: [mutation, 돌연변이, 突变]
  answers: ['^mutations in', 'provides instructions for']
frequency:
  names: [prevalence, incidence, 빈도, 유병률, 发病率]
  questions: ['how (?:many|common|often|rare)', '얼마나 (?:많|흔|자주)', '多少人']
  answers: ['prevalence', 'incidence', '\b1 in \d', 'have been (?:reported|described)']
susceptibility:
  names: [risk, 위험 요인, 风险]
  questions: ['^who (?:gets|can get)']
  answers: ['risk factors?', '\bat (?:\w+ )?risk\b']
outlook:
  names: [prognosis, prospects, future, 전망, 예후, 前景, 预后]
  answers: ['prognosis', 'outlook', 'life expectancy', '전망', '前景']
research:
  names: [clinical trials, 연구, 研究]
  answers: ['supports? (?:\w+ )?research', 'clinical trials?']
problems:
  names: [complications, danger, damage, warning, abuse, disadvantage, 문제점, 부작용, 단점, 缺点, 并发症]
  answers: ['complications? (?:of|include)', 'drawback', '문제점', '缺点']
merits:
  names: [advantage, benefit, 장점, 优点, 好处]
  answers: ['advantages? (?:of|is|are|include)', 'benefits? (?:of|include)', '장점', '优点']
kinds:
  names: [types of, varieties, 종류, 种类]
  answers: ['there are \w+ (?:main )?(?:kinds|types)', '종류', '分为']
stages:
  names: [phases, 단계, 阶段]
  answers: ['\bstages? (?:of|are|i\b)']
purpose:
  names: [goal, 목적, 目的]
  answers: ['\b(?:aims?|serves?|intended|designed) to\b', '목적', '目的']
regulations:
  names: [law, policy, 규정, 정책, 法规, 政策]
  answers: ['\b(?:by|under the) law\b', '\bmust\b', '규정', '规定']
calculation:
  names: [calculate, compute, formula, 계산, 计算]
  questions: ['how much']
  answers: ['calculated', 'multiplied by', '계산', '计算']
advice:
  names: [considerations, strategy, tips, 전략, 주의, 策略, 建议]
  questions: ['what (?:to|should \w+|can \w+) do', '어떻게 해야', '怎么办']
  answers: ['\bshould\b']
definition:
  names: [information, define, meaning, overview, 정의, 뜻, 定义]
  questions: ['^what(?: is|''s| are)\b', 'tell me about', '무엇', '뭐', '이?란\W*$', '是什么', '什么是']
  answers: ['^[^.?]{1,100} (?:is|are) (?:an?|the) ', 'refers to', '이?란 ', '말한다', '是指', '是一种']
