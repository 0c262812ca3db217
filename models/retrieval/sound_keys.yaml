# How a word roughly sounds in Korean, so that a loanword can be matched with its original. Model-written.
# English spelling is rewritten by these rules in turn. C is "ch", and S is "sh".
spelling:
  - ['^(?:k(?=n)|p(?=[sn])|w(?=r))', '']
  - ['[ts]?[ts]ion', 'Son']
  - ['ture', 'Cer']
  - ['(?<=[^aeiou])le(?=s?$)', 'l']
  - ['(?<=[aeiouy][^aeiou])e(?=s?$)|(?<=[aeiouy][^aeiou]{2})e$', 'E']
  - ['sch|sh', 'S']
  - ['ch(?=[lrnt])|ck', 'k']
  - ['t?ch', 'C']
  - ['ph|f', 'p']
  - ['th', 's']
  - ['(?<=[aeiou])gh', '']
  - ['c(?=[eEiy])', 's']
  - ['d?g(?=[Ey]|e)', 'j']
  - ['[cq]', 'k']
  - ['x', 'ks']
  - ['z', 'j']
  - ['v', 'b']
  - ['E', '']
  - ['(?<=[aeiouy])r(?![aeiouyr])|(?<![aeiou])h(?![aeiouy])|(?<=[aeiou])h$|(?<=w)h', '']
  - ['r', 'l']
  - ['ng(?![aeiou])', 'n']
  - ['w|oo', 'u']
  - ['y|ee', 'i']
phonemes:
  {AA: o, AE: a, AH: e, AO: o, AW: au, AY: ai, B: b, CH: C, D: d, DH: d, EH: e, ER: e, EY: ei, F: p, G: g, HH: h, IH: i,
   IY: i, JH: j, K: k, L: l, M: m, N: n, NG: n, OW: o, OY: oi, P: p, R: r, S: s, SH: S, T: t, TH: s, UH: u, UW: u, V: b,
   W: u, Y: i, Z: j, ZH: j}
# In the order of Unicode's jamo. A dash is silent.
initials: g k n d t l m b p s s - j j C k t p h
vowels: a a ia ie e e ie ie o ua ua oi io u ue ue ui iu - i i
finals: k k k n n n t l l l l l l l l m p p t t n t t k t p t
# Consonants that are easily taken for each other.
kinds: [gk, dt, bp, sSjC, m, n, l, h]
