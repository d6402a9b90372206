# In which weeks should a line be set up, and how much should it make? A set-up is paid for whatever the
# lot, and what is made early is paid for each week in stock. A long run needs overtime, so the cost of
# a lot also grows with its square. The data are invented.
#
# Scales by --set weeks=36, since the demand comes from a formula. Try --set strain=0 for the linear
# model of Wagner and Whitin.
description: Size the lots of one product, with set-ups, stock and a convex cost of long runs.

sets:
  T: 1..weeks

parameters:
  weeks: 18
  demand[t in T]: floor(70 + 35*sin(2*pi*t/13) + 25*cos(5*t))
  set_up: 400
  holding: 1.5                                      # for each unit and week
  strain: 0.002
  most: sum(demand[t] for t in T)

variables:
  made[t in T]: 0 .. most
  stock[t in T]: 0 .. most                          # at the end of the week

minimize: holding*sum(stock[t] for t in T) + strain*sum(made[t]^2 for t in T)

constraints:
  balance[t in T]: (0 if t == 1 else stock[t-1]) + made[t] == demand[t] + stock[t]

disjunctions:
  week[t in T]:
    terms:
      run:
        cost: set_up
      idle:
        - made[t] == 0

# Confirmed with SCIP on a big-M reformulation.
expect:
  status: optimal
  objective: 4770.214
