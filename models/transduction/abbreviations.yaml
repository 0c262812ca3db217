# Model-written lists for reading the abbreviations in names.
# Before a name. Those that are also words or names need their full stop.
titles: {St: Saint, Ste: Sainte, Mt: Mount, Ft: Fort, Dr: Doctor, Mr: Mister, Mrs: Missus, Ms: Miz, Mme: Madame, Prof: Professor,
  Capt: Captain, Lt: Lieutenant, Sgt: Sergeant, Rev.: Reverend, Gen.: General, Col.: Colonel, Gov.: Governor, Sen.: Senator}
# After a name.
suffixes: {Jr: Junior, Sr: Senior, St: Street, Dr: Drive, Rd: Road, Blvd: Boulevard, Sq: Square, Hwy: Highway, Ave.: Avenue,
  Co.: Company, Corp: Corporation, Inc: Incorporated, Ltd: Limited, Bros: Brothers, Univ: University}
# Before one of these, St. and Dr. are part of an address.
after_streets: >
  Station Bridge Market Park Church School Journal Pier Ferry Terminal Tunnel Line Mall Plaza Square Hotel Cafe Theatre Theater Library
  Hospital Exit Gate Band North South East West NE NW SE SW
# A Roman numeral after one of these counts rulers, and is written with the script's word for a generation.
regnal_names: >
  Abdullah Afonso Ahmed Albert Alexander Alfonso Amenhotep Antiochus Baldwin Benedict Boniface Carl Carlos Casimir Catherine Charles
  Christian Clement Cleopatra Constantine Cyrus Darius David Edward Elizabeth Emmanuel Eric Felipe Ferdinand Fernando Francis Franz
  François Frederick Frederik Friedrich George Gregory Gustaf Gustav Haakon Harald Harold Hassan Heinrich Henri Henry Innocent Isabella
  Ivan James John Joseph Juan Julius Justinian Karl Leo Leopold Louis Ludwig Mahmud Manuel Margrethe Mary Maximilian Mehmed Mehmet
  Mohammed Murad Napoleon Napoléon Nicholas Olaf Olav Oscar Otto Paul Pedro Peter Philip Philippe Pius Ptolemy Rainier Rama Rameses
  Ramesses Ramses Richard Robert Rudolf Selim Sigismund Sixtus Stephen Suleiman Theodosius Thutmose Umberto Urban Vladimir Wilhelm
  Willem William Xerxes
# The rulers of these names are French.
french_rulers: François Henri Louis Napoléon Philippe
rulers: King Queen Pope Emperor Empress Tsar Sultan Prince Duke Pharaoh
# A capital after one of these does not start a new word.
prefixes: Mc Mac De Di Du Da La Le Van Fitz
# What a script writes, for these. Other scripts read the word in full.
spellings:
  HANGUL: {"&": 앤드, generation: 세, Saint: 세인트, Mount: 마운트, Fort: 포트, Doctor: 닥터, Mister: 미스터, Missus: 미시즈, Miz: 미즈,
    Madame: 마담, Professor: 프로페서, Captain: 캡틴, Lieutenant: 루테넌트, Sergeant: 서전트, Reverend: 레버런드, General: 제너럴,
    Colonel: 커널, Governor: 거버너, Senator: 세너터, Junior: 주니어, Senior: 시니어, Street: 스트리트, Drive: 드라이브, Road: 로드,
    Boulevard: 불러바드, Square: 스퀘어, Highway: 하이웨이, Avenue: 애비뉴, Company: 컴퍼니, Corporation: 코퍼레이션,
    Incorporated: 인코퍼레이티드, Limited: 리미티드, Brothers: 브러더스, University: 유니버시티}
  KATAKANA: {Missus: ミセス, Miz: ミズ, "&": アンド, generation: 世}
  HAN: {generation: 世}
