description: The best point lies on a tie, and takes the branch that the condition names.
variables: {order: [0, 10]}
minimize: 2*order + (0 if order >= 5 else 20)
