# Source domains of metaphor. Each has the SUMO concept whose axioms explain it, and words that evoke it. WordNet and
# SUMO extend the English words to their relatives; .n, .v or .a names the part of speech. The lists are model-written.
PERSON:
  concept: Organism
  words: >-
    grow.v growth.n mature.a mature.v infant.a birth.n die.v death.n healthy.a health.n sick.a ailing.a anemic.a disease.n
    symptom.n weak.a weakness.n weaken.v strong.a strength.n strengthen.v recover.v recovery.n suffer.v hurt.v depressed.a
    shrink.v vigorous.a revive.v cure.v heal.v 成长 增长 衰退 复苏 恢复 恶化 命脉 体质 健康 萎缩 疲软 成熟
    성장 회복 체질 건강 허약 살리 죽 침체 위축
BUILDING:
  concept: Building
  words: >-
    build.v rebuild.v construct.v construction.n foundation.n pillar.n structure.n framework.n cornerstone.n collapse.v
    collapse.n shaky.a crumble.v underpin.v 建设 基础 结构 架构 支柱 重建 崩溃 建构 건설 기반 구조 토대 붕괴 재건 무너지
COMPETITION:
  concept: Contest
  words: compete.v competition.n competitive.a race.n rival.n winner.n win.v game.n 竞争 竞争力 竞赛 优势 경쟁 경쟁력 우위
WAR:
  concept: ViolentContest
  words: >-
    war.n battle.n fight.v attack.v attack.n defend.v invade.v weapon.n conquer.v 战争 战略 侵略 攻防战 大战 封锁
    전쟁 전략 공격 침략 방어
JOURNEY:
  concept: Translocation
  words: journey.n path.n road.n crossroads.n advance.v progress.n obstacle.n stumble.v 脚步 步伐 道路 前进 起步 障碍 길 전진 걸림돌
AEROPLANE:
  concept: Aircraft
  words: takeoff.n soar.v fly.v landing.n nosedive.n tailspin.n 起飞 腾飞 着陆 软着陆 도약 연착륙 경착륙 비상
MOVING VEHICLE:
  concept: Vehicle
  words: >-
    engine.n brake.n accelerate.v slow.v slowdown.n stall.v steer.v drive.v sputter.v overheat.v fuel.v derail.v
    引擎 火车头 加速 减速 过热 엔진 가속 둔화 과열 견인
PLANT:
  concept: Plant
  words: flourish.v blossom.v bloom.v root.n seed.n wither.v 萌芽 枯萎 扎根 뿌리 싹 시들
