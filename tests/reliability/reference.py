"""The models straight from their definitions, in arbitrary precision."""

import mpmath as mp


def chain_figures(t, spares, *, k=1, load=1, switch=1, repair=0, crews=1):
    """(P, Q, dQ/dt) of a group with λ = 1, from the exponential of its generator."""
    with mp.workdps(200):
        lost = spares + 1
        rates = mp.zeros(lost + 1)
        for j in range(lost):
            works = mp.mpf(switch) if j < spares and load != 1 else 1
            rates[j, j + 1] += k * works + (spares - j) * mp.mpf(load)
            rates[j, lost] += k * (1 - works)
            if j:
                rates[j, j - 1] = mp.mpf(repair) * min(j, crews)
            rates[j, j] = -sum(rates[j, :])
        states = mp.expm(rates * t)[0, :]
        flow = sum(states[j] * rates[j, lost] for j in range(lost))
        return float(sum(states[:lost])), float(states[lost]), float(flow)


def chain_mean_life(spares, *, k=1, load=1, repair=0, crews=1):
    """The mean times to go from j to j + 1 units lost, added up; λ = 1."""
    total = step = mp.mpf(0)
    for j in range(spares + 1):
        step = (1 + repair * min(j, crews) * step) / (k + (spares - j) * mp.mpf(load))
        total += step
    return total


def weibull_scale(mean, shape):
    return mean / mp.gamma(1 + 1 / mp.mpf(shape))


def weibull_sum(t, lives, shape, terms=120):
    """(P, Q) of that many Weibull lives of mean 1 in a row, by the power series in (t/η)^β."""
    with mp.workdps(120):
        shape = mp.mpf(shape)
        one = [
            (-1) ** j * mp.gamma(shape * (j + 1) + 1) / mp.factorial(j + 1) for j in range(terms)
        ]
        power = one
        for _ in range(lives - 1):
            power = [mp.fdot(power[: j + 1], one[j::-1]) for j in range(terms)]
        u = (t / weibull_scale(1, shape)) ** shape
        series = [
            a * u ** (lives + j) / mp.gamma(shape * (lives + j) + 1) for j, a in enumerate(power)
        ]
        Q = mp.fsum(series)
        assert abs(series[-1]) < 1e-12 * min(Q, 1 - Q), "the reference needs more terms"
        return float(1 - Q), float(Q)


def hot_risk(t, elements):
    """R of hot groups with k = 1; an element is (mean life, shape, loss, spares)."""
    laws = [(weibull_scale(T, shape), shape, loss, n) for T, shape, loss, n in elements]

    def integrand(x):
        alive, rate = 1, 0
        for scale, shape, loss, n in laws:
            u = min((mp.exp(x) / scale) ** shape, 5000)
            q = -mp.expm1(-u)
            P = mp.exp(-u) * sum(q**j for j in range(n + 1))
            alive *= P
            rate += loss * (n + 1) * q**n * shape * u * mp.exp(-u) / P
        return alive * rate

    end = mp.log(t)
    near = [end - back for back in (0, 0.03, 0.1, 0.3, 1, 3, 10, 30, 80, 200)]
    bends = [mp.log(law[0]) + step / law[1] for law in laws for step in (-9, -3, -1, 0, 1, 2, 3, 5)]
    points = sorted(x for x in {*near, *bends} if x <= end)
    size = max(map(integrand, points))
    return float(size * mp.quad(lambda x: integrand(x) / size, points, method="gauss-legendre"))
