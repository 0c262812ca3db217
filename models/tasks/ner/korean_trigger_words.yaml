# Inner words and context words of Korean names, in the classes of Chung, Hwang and Jang. The lists are model-written.
# A morpheme has the first class that lists it.
SuffixPERCENT: "% 퍼센트 프로 포인트"
SuffixMONEY: 원 만원 억원 조원 천원
SuffixCURRENCY: 달러 엔 유로 위안 파운드 프랑 마르크
SuffixTIME: 시 분 초 시간
PeriodTIME: 오전 오후 새벽 아침 낮 저녁 밤 정오 자정
YearDATE: 년 년도 년대 올해 지난해 작년 내년 금년
SuffixDATE: 월 일 세기 분기 개월 주
WeekDATE: 월요일 화요일 수요일 목요일 금요일 토요일 일요일 주말
SeasonDATE: 봄 여름 가을 겨울
PeriodDATE: 상반기 하반기 초순 중순 하순 연말 연초 말
OthersDATE: 오늘 어제 내일 지난달 이달 이날 전날
DistrictSuffixLOC: 군 구 읍 면 동 리 특별시 광역시
SuffixLOC: 산 강 섬 역 공항 공원 항 대교 거리 광장 반도 마을 호텔 극장
SuffixORG: 대 대학 대학교 학교 회사 그룹 은행 전자 증권 협회 위원회 연구소 연구원 재단 센터 청 부 당 공사 신문 일보 방송 병원 법원 검찰 경찰서
PositionPERSON: 대통령 총리 장관 의원 회장 사장 대표 부장 과장 교수 박사 감독 위원장 시장 지사 총장 원장 팀장 씨 선생
RelationPERSON: 아버지 어머니 아들 딸 부인 남편 아내 형 동생 친구
JobPERSON: 기자 작가 배우 가수 선수 화가 시인 변호사 검사 판사 의사 연출가
ClueLOC: 지역 인근 일대 근처 현지 출신 소재 방문
ClueDATE: 이후 이전 당시 현재 동안
ClueTIME: 쯤 무렵 경
CluePHONE: 전화 문의 팩스
ClueORG: 관계자 소속 산하 계열사 측 본사
CluePERCENT: 증가 감소 상승 하락 비율
ClueMONEY: 매출 가격 예산 요금
ClueADDRESS: 번지 주소
ClueQUANTITY: 명 개 건 대수 마리 권 편 톤
