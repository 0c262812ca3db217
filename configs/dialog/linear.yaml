method: dialog/linear
model:
  switch: 0.4
