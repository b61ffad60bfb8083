"""Prints test/fixtures/closed-forms.json: QuantLib's prices of Heston and Bates Europeans and Hull-White swaptions."""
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

source = f"QuantLib {ql.__version__} analytic"
print("[\n" + ",\n".join(json.dumps(dict(model=m, product=p, value=v, source=source)) for m, p, v in rows) + "\n]")
