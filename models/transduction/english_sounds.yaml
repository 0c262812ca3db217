# What the transliterators of Oh and Choi know about English spelling. The table of similar sounds is model-written,
# since the paper does not print its own. The Greek affixes are the paper's.
vowel_letters: aeiou
semivowel_letters: wy  # these count as vowels beside a vowel phoneme
syllabic_letters: lm  # beside AH these count as semivowels, as in table and prism
vowels: AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW
semivowels: W Y

# The phonemes that each consonant letter can stand for without a penalty.
similar:
  b: B
  c: K S CH SH
  d: D T JH
  f: F V
  g: G JH ZH NG F
  h: HH CH SH TH DH F K ZH
  j: JH ZH Y HH
  k: K
  l: L
  m: M
  "n": N NG
  p: P F
  q: K
  r: R ER
  s: S Z SH ZH
  t: T TH DH CH SH
  v: V F
  w: W V
  x: K S G Z SH
  "y": "Y"
  z: Z S T ZH

greek_prefixes: >-
  amphi ana anti apo dia dys ec ecto enantio endo epi cata cat meta met palin pali para par peri pros hyper hypo hyp
greek_suffixes: ic tic ac ics ical oid ite ast isk iscus ia sis me ma
