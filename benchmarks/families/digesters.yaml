description: Place digesters among farms on a grid, with economies of scale and local haulage. A sparse graph. Made-up data.
sets:
  I: 1..n
  LINKS: (i, j, k, l) for i in I for j in I for k in i - 1..i + 1 for l in j - 1..j + 1 if k in I and l in I
parameters:
  n: 14
  manure[i in I, j in I]: 6 + 4*sin(1.1*i + 2.7*j)
  land[i in I, j in I]: 22 + 8*sin(2.1*i - 1.3*j)
variables:
  haul[(i, j, k, l) in LINKS]: 0 .. manure[i, j]
  size[i in I, j in I]: [0, 45]
minimize: sum(1.1*sqrt((i - k)^2 + (j - l)^2)*haul[i, j, k, l] for (i, j, k, l) in LINKS)
constraints:
  collect[i in I, j in I]: sum(haul[i, j, k, l] for k in I for l in I if (i, j, k, l) in LINKS) == manure[i, j]
  digest[k in I, l in I]: sum(haul[i, j, k, l] for i in I for j in I if (i, j, k, l) in LINKS) <= size[k, l]
disjunctions:
  site[i in I, j in I]:
    terms:
      built: {cost: "land[i, j] + 5*size[i, j]^0.65", constraints: ["size[i, j] >= 8"]}
      not built: ["size[i, j] == 0"]
