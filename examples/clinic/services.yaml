# The three services of Chen, Yeh and Wu, for a hospital that does not exist. Model-written, and no medical advice.
slots:
  clinic:
    ask: Which clinic would you like?
    shared: true
    values:
      internal medicine: [internist, general medicine]
      dermatology: [dermatologist, skin clinic, skin doctor]
      orthopaedics: [orthopedics, orthopaedist, bone clinic]
      ophthalmology: [eye clinic, eye doctor]
      neurology: [neurologist]
      dentistry: [dentist, dental]
  day:
    ask: Which day suits you?
    values: [today, tomorrow, Monday, Tuesday, Wednesday, Thursday, Friday]
    pattern: '\b\d{4}-\d\d-\d\d\b'
  time:
    ask: In the morning or the afternoon?
    values:
      morning: [before noon]
      afternoon: [after lunch]
  symptoms:
    ask: What are your symptoms?
    many: true
    values:
      fever: [feverish, temperature]
      cough: [coughing]
      headache: [headaches, head hurts]
      dizziness: [dizzy]
      rash: [itchy, itches, itching]
      joint pain: [knee, knees, shoulder, joints]
      blurred vision: [blurry, eyes hurt]
      toothache: [tooth, teeth]

services:
  booking:
    examples:
      - I would like to book an appointment
      - book me in for tomorrow
      - can I register for Monday morning
      - I want to make a reservation with the dentist
      - please schedule an appointment at the eye clinic
      - sign me up for a visit on Friday afternoon
      - yes, book it please
    needs: [clinic, day, time]
    reply: "You are booked: {clinic}, {day}, {time}."

  clinic:
    examples:
      - which clinic should I go to
      - I have a fever and a cough
      - my knee hurts, which department is right
      - I feel dizzy and I have a headache
      - I do not know which doctor to see
      - my skin is itchy and I have a rash
      - I feel sick
    needs: [symptoms]
    rules:
      - {if: {symptoms: [headache, fever]}, then: {clinic: internal medicine}}
      - {if: {symptoms: [headache, blurred vision]}, then: {clinic: neurology}}
      - {if: {symptoms: fever}, then: {clinic: internal medicine}}
      - {if: {symptoms: cough}, then: {clinic: internal medicine}}
      - {if: {symptoms: headache}, then: {clinic: neurology}}
      - {if: {symptoms: dizziness}, then: {clinic: neurology}}
      - {if: {symptoms: rash}, then: {clinic: dermatology}}
      - {if: {symptoms: joint pain}, then: {clinic: orthopaedics}}
      - {if: {symptoms: blurred vision}, then: {clinic: ophthalmology}}
      - {if: {symptoms: toothache}, then: {clinic: dentistry}}
    reply: "For {symptoms}, go to {clinic}. Say so if you would like to book."

  faq:
    examples:
      - how much does it cost
      - where is the entrance
      - when are you open
    faq:
      - {question: "What are your opening hours?", answer: "We are open from 8 to 17, Monday to Friday."}
      - {question: "Where can I park my car?", answer: "Parking is behind the east wing."}
      - {question: "What documents should I bring?", answer: "Bring your insurance card and a list of your medicines."}
      - {question: "How can I pay the fee?", answer: "The cost is paid by card or in cash at the front desk."}
      - {question: "When can I visit a patient?", answer: "Visiting hours are from 14 to 19."}

  greeting:
    examples: [hello, hi there, good day, thank you, thanks a lot, goodbye]
    reply: I can book a visit, choose a clinic for your symptoms, or answer questions about the hospital.
