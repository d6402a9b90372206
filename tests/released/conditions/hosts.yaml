description: The count of equal integers stands in a constraint, which the other branch of a tie would dodge.
variables:
  host[j in 1..3]: {bounds: [1, 2], type: integer}
minimize: sum(j*host[j] for j in 1..3)
constraints:
  room: sum((1 if host[j] == 1 else 0) for j in 1..3) <= 2
