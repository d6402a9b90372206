"""Small random models of each of the four shapes, made of units that are nonconvex in several ways."""

from random import Random

SHAPES = "variables", "rows", "chain", "graph"


class Builder:
    def __init__(self, seed):
        self.random = Random(seed)
        self.variables, self.costs, self.constraints, self.disjunctions, self.logic = {}, [], [], {}, []
        self.kind = self.random.randrange(8)

    def number(self, low, high):
        return round(self.random.uniform(low, high), 2)

    def chance(self, share):
        return self.random.random() < share

    def variable(self, name, lower, upper, cost=0, *, is_whole=False):
        self.variables[name] = {"type": "integer", "bounds": [lower, upper]} if is_whole else [lower, upper]
        self.costs += [f"({cost})*{name}"] * bool(cost)
        return name

    def curve(self, x):
        a, b = self.number(0.5, 3), self.number(0.3, 1.5)
        return [
            f"{a}*{x}^0.6",
            f"{a}*{x} - {b}*{x}^2 + 0.2*{x}^3",
            f"{a}*{x} + sin({3 * b:.2f}*{x})",
            f"{a}*log(1 + {x})",
            f"{b}*{x}^2",
            f"sqrt(2)*{a}*{x}",
            f"{a}*floor({x}) + {b}*{x}",
            f"{a}*{x}/({b} + {x})",
        ][self.kind if self.chance(0.8) else self.random.randrange(8)]

    def unit(self, name, *when_on):
        """It makes up to 4 if it is on, in one of two modes at times. Returns what it makes."""
        x = self.variable(f"x{name}", 0, 4, is_whole=self.chance(0.1))
        on = {"cost": f"{self.number(0.2, 2)} + {self.curve(x)}"}
        on["constraints"] = [f"{x} >= {self.number(0.3, 1.5)}", *when_on]
        if self.chance(0.12):
            low, high = {"constraints": [f"{x} <= 2"]}, {"cost": 0.4, "constraints": [f"{x} >= 2.5"]}
            on["disjunctions"] = {f"mode{name}": {"terms": {f"low{name}": low, f"high{name}": high}}}
        self.disjunctions[f"unit{name}"] = {"terms": {f"on{name}": on, f"off{name}": [f"{x} == 0"]}}
        return x

    def demand(self, name, supply, amount):
        """What is missing can mostly be bought."""
        if self.chance(0.75):
            supply += " + " + self.variable(f"short{name}", 0, 9, self.number(2, 5))
        self.constraints.append(f"{supply} {'==' if self.chance(0.25) else '>='} {amount}")

    def capacity(self, name):
        size = self.variable(f"size{name}", 0, 4, self.number(0.2, 2), is_whole=self.chance(0.2))
        if self.chance(0.6):
            built = {"cost": f"{self.number(0.5, 3)} + {size}^0.5", "constraints": [f"{size} >= 1"]}
            self.disjunctions[f"site{name}"] = {
                "terms": {f"built{name}": built, f"none{name}": [f"{size} == 0"]}
            }
        return size

    def cap(self, made, share):
        if self.chance(share):
            total = " + ".join(f"{self.number(0.5, 1.5)}*{x}" for x in made)
            self.constraints.append(f"{total} <= {self.number(1, 2.2) * len(made):.2f}")

    def document(self):
        cost = " + ".join([*self.costs, f"({self.number(-9, 9)})"])
        sections = {"constraints": self.constraints, "disjunctions": self.disjunctions, "logic": self.logic}
        return {"version": 1, "variables": self.variables, "minimize": cost} | sections


def variables(model):
    sizes = [model.capacity(name) for name in "AB"[: model.random.choice((1, 1, 2))]]
    link, made, has_tail = model.random.randrange(4), [], model.chance(0.2)
    if has_tail:
        model.variable("level", 0, 8, 1)
    for s in range(model.random.choice((3, 4, 4, 5))):
        limits = [f"x{s} <= {sizes[0]}", f"x{s} >= 0.5*{sizes[0]}"]
        x = model.unit(s, *limits[:link] if link < 3 else ())
        made.append(x)
        if link in (0, 3):
            model.constraints.append(f"{x} <= {sizes[0]}" if link else f"{x}*{x} <= 4*sqrt({sizes[0]} + 0.1)")
        if "siteA" in model.disjunctions and link == 2:
            model.logic.append(f"on{s} -> builtA")
        spare = model.variable(f"use{s}", 0, 1, model.number(0.5, 2))
        model.demand(s, f"{x} + {spare}*{sizes[-1]}", model.number(0.5, 5))
        if has_tail:
            model.constraints.append(f"{model.variable(f'tail{s}', 0, 8, 0.6)} >= {x} + {spare} - level")
    model.cap(made, 0.25)


def rows(model):
    count, periods = model.random.choice(((4, 1), (5, 1), (4, 2), (3, 2)))
    made = [[model.unit(f"{k}_{t}") for t in range(periods)] for k in range(count)]
    for k, own in enumerate(made):
        model.constraints += [f"{own[0]} - {own[-1]} <= {model.number(1, 3)} + on{k}_0"] * (periods > 1)
    for t in range(periods):
        total = " + ".join(f"{model.number(0.7, 1.3)}*{own[t]}" for own in made)
        model.demand(t, f"{total} + {made[0][t]}/9", model.number(1, 3) * count)
    model.cap([x for own in made for x in own], 0.3)


def chain(model):
    hours, made, is_cyclic, link = (
        model.random.choice((4, 5, 6)),
        [],
        model.chance(0.4),
        model.random.randrange(3),
    )
    levels = [model.variable(f"level{t}", 0, 3, 0.1) for t in range(hours)]
    for t, level in enumerate(levels):
        before = levels[t - 1] if t or is_cyclic else "1"
        made.append(x := model.unit(t, *[f"x{t} <= 2 + {before}"] * (link == 1)))
        gain = f"{x}*(0.8 + 0.1*{before})" if link == 2 else x
        model.demand(t, f"0.9*{before} + {gain} - {level}", model.number(0.3, 2.8))
        if t and model.chance(0.5):
            model.constraints.append(f"{model.variable(f'start{t}', 0, 1, 0.7)} >= on{t} - on{t - 1}")
    model.cap(made, 0.25)


def graph(model):
    count = model.random.choice((4, 5, 6))
    lanes = {site: [] for site in range(count)}
    for customer in range(count + model.random.randrange(3)):
        sites = {customer % count, *model.random.sample(range(count), 2)}
        flows = [
            model.variable(f"ship{site}_{customer}", 0, 3, model.number(0.1, 2)) for site in sorted(sites)
        ]
        for site, flow in zip(sorted(sites), flows, strict=True):
            lanes[site].append(flow)
        model.demand(customer, " + ".join(flows), model.number(0.5, 2.5))
    for site, flows in lanes.items():
        model.constraints.append(f"{model.unit(site)} >= {' + '.join(flows)}")


def family(seed):
    return SHAPES[seed % len(SHAPES)]


def document(seed):
    model = Builder(seed)
    {"variables": variables, "rows": rows, "chain": chain, "graph": graph}[family(seed)](model)
    return model.document()
