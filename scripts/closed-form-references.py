"""Prints test/fixtures/closed-forms.json: QuantLib's prices of Heston and Bates Europeans, barriers and Hull-White swaptions."""
import itertools
import json

import QuantLib as ql

TODAY = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2024)
DAYS = ql.SimpleDayCounter()


def flat(rate):
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAYS))


def after(years):
    return TODAY + ql.Period(round(12 * years), ql.Months)


def european(model, right, strike, maturity):
    heston = [flat(model["rate"]), flat(model["dividend"]), ql.QuoteHandle(ql.SimpleQuote(model["spot"]))]
    heston += [model[name] for name in ("v0", "kappa", "theta", "xi", "rho")]
    if model["kappa"] < model["rho"] * model["xi"] and maturity > 10:
        # The default formula is off by 5e-4 here. This one agrees with SciPy's quadrature.
        rule = ql.AnalyticHestonEngine_Integration.gaussLaguerre(192)
        engine = ql.AnalyticHestonEngine(ql.HestonModel(ql.HestonProcess(*heston)), ql.AnalyticHestonEngine.AndersenPiterbarg, rule)
    elif model["type"] == "heston":
        engine = ql.AnalyticHestonEngine(ql.HestonModel(ql.HestonProcess(*heston)), 1e-13, 10**6)
    else:
        jumps = [model[name] for name in ("jumpIntensity", "jumpMean", "jumpSd")]
        engine = ql.BatesEngine(ql.BatesModel(ql.BatesProcess(*heston, *jumps)), 1e-13, 10**6)
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if right == "call" else ql.Option.Put, strike)
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(after(maturity)))
    option.setPricingEngine(engine)
    return {"type": "european", "right": right, "strike": strike, "maturity": maturity}, option.NPV()


def swaption(model, right, strike, maturity, end):
    curve, calendar = flat(model["rate"]), ql.NullCalendar()
    dates = ql.MakeSchedule(after(maturity), after(end), ql.Period("1Y"), calendar=calendar)
    index = ql.IborIndex("rate", ql.Period("1Y"), 0, ql.USDCurrency(), calendar, ql.Unadjusted, False, DAYS, curve)
    side = ql.VanillaSwap.Payer if right == "call" else ql.VanillaSwap.Receiver
    option = ql.Swaption(ql.VanillaSwap(side, 1, dates, strike, DAYS, dates, index, 0, DAYS), ql.EuropeanExercise(after(maturity)))
    option.setPricingEngine(ql.JamshidianSwaptionEngine(ql.HullWhite(curve, model["kappa"], model["volatility"])))
    return {"type": "swaption", "right": right, "strike": strike, "maturity": maturity, "end": end}, option.NPV()


def barrier(model, terms):
    volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), model["volatility"], DAYS))
    process = ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(model["spot"])), flat(model["dividend"]), flat(model["rate"]), volatility)
    right, end = ql.Option.Call if terms["right"] == "call" else ql.Option.Put, after(terms["maturity"])
    payoff, exercise = ql.PlainVanillaPayoff(right, terms["strike"]), ql.EuropeanExercise(end)
    if terms["type"] == "double-barrier":
        knock = ql.DoubleBarrier.KnockIn if terms["knock"] == "in" else ql.DoubleBarrier.KnockOut
        option = ql.DoubleBarrierOption(knock, terms["lower"], terms["upper"], 0, payoff, exercise)
        engine = ql.AnalyticDoubleBarrierEngine(process, 20)
    else:
        knock = getattr(ql.Barrier, terms["knock"].replace("-and-", " ").title().replace(" ", ""))
        engine = ql.AnalyticBarrierEngine(process)
        if "payout" in terms:
            payoff, exercise = ql.CashOrNothingPayoff(right, terms["strike"], terms["payout"]), ql.AmericanExercise(TODAY, end, True)
            engine = ql.AnalyticBinaryBarrierEngine(process)
        option = ql.BarrierOption(knock, terms["barrier"], terms.get("rebate", 0), payoff, exercise)
    option.setPricingEngine(engine)
    return dict(terms, monitoring="continuous"), option.NPV()


MARKET = {"type": "heston", "spot": 100, "rate": 0.03, "dividend": 0.01}
VARIANCES = [(0.04, 1.5, 0.06, 0.6, -0.7), (0.04, 0.5, 0.04, 1, -0.9), (0.5, 0.2, 0.1, 2, 0.8), (0.01, 10, 0.3, 3, -0.3), (0.09, 1, 0.04, 0.01, 0)]
HESTONS = [dict(MARKET, **dict(zip(("v0", "kappa", "theta", "xi", "rho"), each))) for each in VARIANCES]
JUMPS = [(0.5, -0.1, 0.15), (0.05, -2, 0.01), (20, 0.02, 0.05)]
BATES = [dict(HESTONS[0], type="bates", **dict(zip(("jumpIntensity", "jumpMean", "jumpSd"), each))) for each in JUMPS]
rows = [
    (model, *european(model, right, strike, maturity))
    for model, maturity, (right, strike) in itertools.product(HESTONS + BATES, (1 / 12, 2, 20), (("put", 60), ("call", 100), ("call", 140)))
]
for rate, kappa, volatility in ((0.04, 0.05, 0.01), (0.01, 0.5, 0.03)):
    model = {"type": "hull-white", "rate": rate, "kappa": kappa, "volatility": volatility}
    for (maturity, end), (right, strike) in itertools.product(((1, 5), (10, 30)), (("call", rate + 0.01), ("put", rate - 0.005))):
        rows.append((model, *swaption(model, right, strike, maturity, end)))
model = {"type": "black-scholes", "spot": 100, "rate": 0.06, "dividend": 0.02, "volatility": 0.25}
for right, strike in (("call", 85), ("call", 105), ("put", 95), ("put", 120)):
    option = {"right": right, "strike": strike, "maturity": 0.5}
    for (side, level), knock, extra in itertools.product((("down", 90), ("up", 115)), ("in", "out"), ({"rebate": 3}, {"payout": 10})):
        rows.append((model, *barrier(model, dict(option, type="barrier", knock=f"{side}-and-{knock}", barrier=level, **extra))))
    for knock, (lower, upper) in itertools.product(("in", "out"), ((84, 121), (50, 200))):
        rows.append((model, *barrier(model, dict(option, type="double-barrier", knock=knock, lower=lower, upper=upper))))

source = f"QuantLib {ql.__version__} analytic"
print("[\n" + ",\n".join(json.dumps(dict(model=m, product=p, value=v, source=source)) for m, p, v in rows) + "\n]")
