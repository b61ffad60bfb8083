"""Prints test/fixtures/models.json: QuantLib's prices under the models that prices.json covers little or not at all."""
import json

import numpy as np
import QuantLib as ql
import scipy.stats

TODAY = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2024)
DAYS = ql.Thirty360(ql.Thirty360.BondBasis)
RIGHTS = {"call": ql.Option.Call, "put": ql.Option.Put}
rows = []


def date(years):
    return TODAY + ql.Period(round(12 * years), ql.Months)


def flat(rate):
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAYS))


def add(model, product, value, engine, slack=0):
    source = f"QuantLib {ql.__version__} {engine}"
    rows.append(dict(model=model, product=product, value=round(value, 10), slack=round(slack * value, 10), source=source))


def option(right, strike, maturity):
    terms = dict(type="european", right=right, strike=strike, maturity=maturity)
    return terms, (ql.PlainVanillaPayoff(RIGHTS[right], strike), ql.EuropeanExercise(date(maturity)))


def value_of(instrument, engine):
    instrument.setPricingEngine(engine)
    return instrument.NPV()


def heston(**variance):
    process = ql.HestonProcess(flat(0.05), flat(0.02), ql.QuoteHandle(ql.SimpleQuote(100)), *variance.values())
    return dict(type="heston", spot=100, rate=0.05, dividend=0.02, **variance), ql.HestonModel(process)


for kappa, xi, rho, maturity in [(2, 1, 0.6, 1), (40, 1.5, -0.7, 0.5), (0.001, 0.3, -0.5, 3), (1, 0.4, -0.999, 1)]:
    spec, model = heston(v0=0.09, kappa=kappa, theta=0.04, xi=xi, rho=rho)
    terms, contract = option("put", 100, maturity)
    engine = ql.AnalyticHestonEngine(model, 1e-10, 1000000)
    add(spec, terms, value_of(ql.VanillaOption(*contract), engine), "AnalyticHestonEngine", 0.002)

spec, model = heston(v0=0.04, kappa=1.5, theta=0.04, xi=0.5, rho=-0.7)
terms, contract = option("call", 100, 1)
terms.update(type="barrier", knock="down-and-out", barrier=90, monitoring="continuous")
value = value_of(ql.BarrierOption(ql.Barrier.DownOut, 90, 0, *contract), ql.FdHestonBarrierEngine(model, 100, 200, 100))
add(spec, terms, value, "FdHestonBarrierEngine", 0.004)

for beta, volatility in [(0, 40), (0.25, 15), (0.9, 0.5)]:
    terms, contract = option("put", 90, 4)
    value = value_of(ql.VanillaOption(*contract), ql.AnalyticCEVEngine(100, volatility, beta, flat(0.03)))
    add(dict(type="cev", spot=100, rate=0.03, dividend=0.03, volatility=volatility, beta=beta), terms, value, "AnalyticCEVEngine")

FORWARDS = dict(times=[1, 3, 10], values=[0.02, 0.035, 0.05])
curve = ql.YieldTermStructureHandle(
    ql.ForwardCurve([TODAY, *map(date, FORWARDS["times"])], FORWARDS["values"][:1] + FORWARDS["values"], DAYS)
)
hull_white = dict(type="hull-white", rate=FORWARDS, kappa=0.1, volatility=0.012), ql.HullWhite(curve, 0.1, 0.012)
short_rates = [
    (dict(type="vasicek", rate=0.03, kappa=0.3, theta=0.05, volatility=0.02), ql.Vasicek(0.03, 0.3, 0.05, 0.02), 0),
    (dict(type="cir", rate=0.03, kappa=0.3, theta=0.05, volatility=0.15), ql.CoxIngersollRoss(0.03, 0.05, 0.3, 0.15), 5e-4),
    (*hull_white, 0),
]


def swap_of(right, strike, period):
    """The swap on 100 from year 2 to year 7, and the starts of its periods."""
    calendar, tenor, rule = ql.NullCalendar(), ql.Period(round(12 * period), ql.Months), ql.Unadjusted
    schedule = ql.Schedule(date(2), date(7), tenor, calendar, rule, rule, ql.DateGeneration.Backward, False)
    index = ql.IborIndex("rate", tenor, 0, ql.EURCurrency(), calendar, rule, False, DAYS, curve)
    side = ql.VanillaSwap.Payer if right == "call" else ql.VanillaSwap.Receiver
    return ql.VanillaSwap(side, 100, schedule, strike, DAYS, schedule, index, 0, DAYS), list(schedule)[:-1]


def swaption(model, right, strike, period):
    contract = ql.Swaption(swap_of(right, strike, period)[0], ql.EuropeanExercise(date(2)))
    return value_of(contract, ql.JamshidianSwaptionEngine(model, curve))


def cir_call(model, spec, strike, maturity, end):
    kappa, theta, variance = spec["kappa"], spec["theta"], spec["volatility"] ** 2
    gamma, degrees = np.sqrt(kappa**2 + 2 * variance), 4 * kappa * theta / variance
    growth = np.expm1(gamma * (end - maturity))
    denominator = (gamma + kappa) * growth + 2 * gamma
    scale = (2 * gamma * np.exp((kappa + gamma) * (end - maturity) / 2) / denominator) ** (degrees / 2)
    duration = 2 * growth / denominator
    phi, psi = 2 * gamma / (variance * np.expm1(gamma * maturity)), (kappa + gamma) / variance
    critical, pull = np.log(scale / strike) / duration, 2 * phi**2 * spec["rate"] * np.exp(gamma * maturity)
    far, near = (scipy.stats.ncx2.cdf(2 * critical * x, degrees, pull / x) for x in (phi + psi + duration, phi + psi))
    return model.discount(end) * far - strike * model.discount(maturity) * near


for spec, model, slack in short_rates:
    bond = (curve if spec["rate"] is FORWARDS else model).discount(9)
    add(spec, dict(type="bond", maturity=9), bond, "discount bond", slack / 10)
    if spec["type"] == "cir":  # Python reaches no option engine of this model but the tree's.
        add(spec, dict(type="bond-option", right="call", strike=0.8, maturity=2, end=7), cir_call(model, spec, 0.8, 2, 7), "bonds", slack)
        rows[-1]["source"] = f"Cox, Ingersoll and Ross (1985), equation 32, by SciPy {scipy.__version__}"
        continue
    # A swap of one period at 5% pays 125 at its end.
    terms = dict(type="bond-option", right="call", strike=100, maturity=2, end=7, notional=125)
    add(spec, terms, swaption(model, "put", 0.05, 5), "JamshidianSwaptionEngine", slack)
    terms = dict(type="caplet", right="call", strike=0.05, maturity=2, end=7, notional=100)
    add(spec, terms, swaption(model, "call", 0.05, 5), "JamshidianSwaptionEngine", slack)
    terms = dict(type="swaption", right="put", strike=0.045, maturity=2, end=7, period=0.5, notional=100)
    add(spec, terms, swaption(model, "put", 0.045, 0.5), "JamshidianSwaptionEngine", slack)

volatility, reversion = ([ql.QuoteHandle(ql.SimpleQuote(x))] for x in (0.012, 0.1))
engine = ql.Gaussian1dSwaptionEngine(ql.Gsr(curve, [], volatility, reversion, 10), 256)
for right in RIGHTS:
    swap, starts = swap_of(right, 0.045, 0.5)
    terms = dict(type="bermudan-swaption", right=right, strike=0.045, firstExercise=2, end=7, period=0.5, notional=100)
    value = value_of(ql.Swaption(swap, ql.BermudanExercise(starts)), engine)
    add(hull_white[0], terms, value, "Gaussian1dSwaptionEngine", 0.002)

print(json.dumps(rows))
