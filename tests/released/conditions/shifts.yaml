description: Members that are moments, from a workbook whose first is at midnight.
sets:
  T: {xlsx: shifts.xlsx}
parameters:
  need[t in T]: {xlsx: shifts.xlsx}
variables:
  made[t in T]: [0, 10]
minimize: sum(made[t] + (0 if made[t] >= 6 else 3) for t in T)
constraints:
  cover[t in T]: made[t] >= need[t]
