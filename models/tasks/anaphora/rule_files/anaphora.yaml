# For `anaphora`. Copy this file, and name the copy with --model.rules. The lists are model-written.

# The heuristics of Liang and Wu, who give no weights. Recency counts for each sentence back, and conjunction against.
weights:
  syntactic_parallelism: 1.0
  semantic_parallelism: 1.0
  definiteness: 0.5
  frequency: 1.0
  recency: 1.5
  non_prepositional: 2.0
  conjunction: 5.0

# "It" refers to nothing where one of these regular expressions matches. They see the sentence in lower case, with a
# space after each token, and IT in place of the pronoun. {name} stands for any word of that list.
pleonastic:
  - 'IT {be}{adverb}*{modal_adjective}(?:for (?:\S+ ){1,5})?(?:that|to|whether|if|how) '
  - 'IT {be}{adverb}*{cognitive_verb}that '
  - 'IT {adverb}*(?:seem|appear|mean|follow|turn|happen)(?:s|ed)? (?:out )?(?:that|as|like|to me) '
  - '(?:mak(?:e|es|ing)|made|find|finds|found|considers?) IT {adverb}*{modal_adjective}(?:for (?:\S+ ){1,5})?(?:to|that) '
  - 'IT {be}(?:high |about )?time (?:to|for|that) '
  - 'IT {be}thanks to (?:\S+ ){1,6}that '
  - 'IT (?:takes|took) (?:\S+ ){1,6}to '
  - 'IT {be}{adverb}*{weather}'
  - 'IT (?:rains|rained|snows|snowed) '
  - "IT {be}\\S+ (?:o'clock|a\\.m\\.|p\\.m\\.) "
lists:
  be: >-
    is|was|'s|(?:(?:will|would|may|might|can|could|must|should) (?:not |also )?be)|(?:ha[sd] (?:\S+ )?been)|seems|seemed|becomes|became|remains
  adverb: \S+ly|not|n't|also|very|so|more|most|less|quite|often|still|now|thus|therefore|too|always
  modal_adjective: >-
    advisable|apparent|appropriate|best|better|certain|clear|common|convenient|crucial|customary|dangerous|desirable|difficult|easier|easy|easiest|economical|essential|evident|fair|good|hard|harder|helpful|illegal|important|impossible|interesting|legal|likely|natural|necessary|nice|obvious|possible|probable|reasonable|safe|sufficient|surprising|true|unclear|unlikely|useful|vital|wise|worth|wrong
  cognitive_verb: >-
    agreed|announced|anticipated|argued|assumed|believed|claimed|decided|estimated|expected|found|hoped|known|noted|recommended|reported|said|shown|suggested|thought|understood
  weather: raining|snowing|sunny|cloudy|windy|foggy|noon|midnight

male: >-
  mr mr. sir lord king prince duke earl baron father brother son uncle nephew husband boy man pope emperor
  aaron adam adrian ahmed alan albert alexander alfred ali andrew andy anthony antonio arthur barry ben benjamin bernard
  bill billy bob bobby brian bruce carl carlos charles charlie christopher colin craig dan daniel danny dave david dennis
  derek donald douglas edgar edmund edward eric ernest eugene felix francis frank fred frederick friedrich gary george
  gerald giovanni gordon graham greg gregory hans harold harry henri henry herbert howard hugh ian isaac ivan jack jacob
  jacques jake james jason jeff jeremy jerry jim jimmy joe johann john johnny jonathan jose joseph josh juan karl keith
  ken kenneth kevin larry lawrence leo leonard lewis louis luis luke marcus mark martin matt matthew max michael mike
  muhammad nathan neil nicholas nick norman oliver oscar otto patrick paul peter phil philip pierre ralph ray raymond
  richard rick rob robert roger ronald roy russell ryan samuel scott sean simon stanley stephen steve steven ted theodore
  thomas tim timothy todd tom tommy tony victor vincent vladimir walter wayne wilhelm william
female: >-
  mrs mrs. ms ms. miss madam lady queen princess duchess countess dame mother sister daughter aunt niece wife girl woman
  empress agnes alexandra alice alison amanda amy andrea angela ann anna anne annie barbara beatrice beth betty carol
  caroline catherine charlotte christina christine claire clara cynthia deborah diana diane donna doris dorothy edith
  eleanor elena eliza elizabeth ellen emily emma esther eva evelyn florence frances gloria grace hannah harriet heather
  helen irene isabel isabella jane janet jennifer jenny jessica joan joanna josephine joyce judith judy julia julie karen
  kate katherine kathleen katie laura lauren lily linda lisa louisa louise lucy maggie margaret maria marie marion martha
  mary megan melissa michelle molly monica nancy natalie nicole nina olga olivia pamela patricia rachel rebecca rita rosa
  rose ruth sally samantha sandra sara sarah sharon sophia sophie stephanie susan sylvia teresa theresa tina vanessa
  victoria virginia wendy
