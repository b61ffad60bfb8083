"""Option prices in NumPy, Numba, JAX and QuantLib, on the market of `suites/pricing.js`."""
import numpy as np

SPOT, STRIKE, RATE, VOLATILITY, FIXINGS = 100.0, 100.0, 0.05, 0.2, 64


def numpy_asian():
    """In place, in blocks that stay in cache, with the fastest generator."""
    paths, blocks = 1024, 16
    rng = np.random.Generator(np.random.SFC64(1))
    dt = 1 / FIXINGS
    drift, deviation = (RATE - VOLATILITY**2 / 2) * dt, VOLATILITY * np.sqrt(dt)
    steps = np.empty((FIXINGS, paths))

    def work():
        total = 0.0
        for _ in range(blocks):
            rng.standard_normal(out=steps)
            np.multiply(steps, deviation, out=steps)
            np.add(steps, drift, out=steps)
            np.cumsum(steps, axis=0, out=steps)
            np.exp(steps, out=steps)
            total += np.maximum(SPOT * steps.mean(axis=0) - STRIKE, 0).sum()
        return total

    return f"NumPy {np.__version__}", paths * blocks * FIXINGS, work


def numba_asian():
    """A compiled loop, with fastmath and the fastest generator."""
    import numba

    paths, dt = 1 << 14, 1 / FIXINGS
    drift, deviation = (RATE - VOLATILITY**2 / 2) * dt, VOLATILITY * np.sqrt(dt)

    @numba.njit(fastmath=True)
    def price(rng):
        total = 0.0
        for _ in range(paths):
            log, levels = 0.0, 0.0
            for _ in range(FIXINGS):
                log += drift + deviation * rng.standard_normal()
                levels += np.exp(log)
            total += max(SPOT * levels / FIXINGS - STRIKE, 0.0)
        return total

    rng = np.random.Generator(np.random.SFC64(1))
    return f"Numba {numba.__version__}", paths * FIXINGS, lambda: price(rng)


def jax_asian(generator):
    """Compiled, in doubles, as a scan over the steps of a batch that stays in cache."""
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    paths, dt = 1 << 13, 1 / FIXINGS
    drift, deviation = (RATE - VOLATILITY**2 / 2) * dt, VOLATILITY * np.sqrt(dt)

    def step(state, key):
        logs = state[0] + drift + deviation * jax.random.normal(key, (paths,))
        return (logs, state[1] + jnp.exp(logs)), None

    @jax.jit
    def price(key):
        (_, levels), _ = jax.lax.scan(step, (jnp.zeros(paths), jnp.zeros(paths)), jax.random.split(key, FIXINGS))
        return jnp.maximum(SPOT * levels / FIXINGS - STRIKE, 0).sum()

    key = jax.random.key(1, impl=generator)
    return f"JAX {jax.__version__}", paths * FIXINGS, lambda: price(key).block_until_ready()


def jax_asian_gradient(generator):
    """jax.grad of the same Asian, by the spot, the rate and a volatility for each step."""
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    paths, dt = 1 << 12, 1 / FIXINGS

    def price(spot, rate, volatilities, key):
        def step(state, inputs):
            volatility, normals = inputs
            logs = state[0] + (rate - volatility**2 / 2) * dt + volatility * np.sqrt(dt) * normals
            return (logs, state[1] + jnp.exp(logs)), None

        normals = jax.random.normal(key, (FIXINGS, paths))
        (_, levels), _ = jax.lax.scan(step, (jnp.zeros(paths), jnp.zeros(paths)), (volatilities, normals))
        return jnp.exp(-rate) * jnp.maximum(spot * levels / FIXINGS - STRIKE, 0).mean()

    gradient = jax.jit(jax.grad(price, argnums=(0, 1, 2)))
    arguments = float(SPOT), RATE, jnp.full(FIXINGS, VOLATILITY), jax.random.key(1, impl=generator)
    return f"JAX {jax.__version__}", paths * FIXINGS, lambda: jax.block_until_ready(gradient(*arguments))


def quantlib_market():
    """QuantLib, today's date, and flat curves on which 360 days are a year."""
    import QuantLib as ql

    today = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2024)
    days = ql.Actual360()
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    rate, dividend = (ql.YieldTermStructureHandle(ql.FlatForward(today, r, days)) for r in (RATE, 0.0))
    volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), VOLATILITY, days))
    return ql, today, ql.BlackScholesMertonProcess(spot, dividend, rate, volatility)


def quantlib_asian_pricer(**settings):
    ql, today, process = quantlib_market()
    dates = [today + round(360 * (i + 1) / FIXINGS) for i in range(FIXINGS)]
    payoff = ql.PlainVanillaPayoff(ql.Option.Call, STRIKE)
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0.0, 0, dates, payoff, ql.EuropeanExercise(dates[-1]))

    def work():
        option.setPricingEngine(ql.MCDiscreteArithmeticAPEngine(process, "pseudorandom", seed=1, **settings))
        return option.NPV()

    return f"QuantLib {ql.__version__}", work


def quantlib_asian():
    paths = 2048
    version, work = quantlib_asian_pricer(requiredSamples=paths, brownianBridge=False)
    return version, paths * FIXINGS, work


def quantlib_asian_to_tolerance(tolerance, antithetic):
    """Its low-discrepancy engines report no error, so the control variate is the best that does."""
    settings = dict(controlVariate=True, antitheticVariate=antithetic == "antithetic", brownianBridge=False)
    version, work = quantlib_asian_pricer(requiredTolerance=float(tolerance), **settings)
    return version, 1, work


def quantlib_bermudan(exercises):
    """Longstaff–Schwartz with its default quadratic basis, exercised at each step."""
    ql, today, process = quantlib_market()
    paths, steps = 8192, int(exercises)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, STRIKE), ql.AmericanExercise(today, today + 360))
    settings = dict(timeSteps=steps, requiredSamples=paths, nCalibrationSamples=paths // 8, seed=1)

    def work():
        option.setPricingEngine(ql.MCAmericanEngine(process, "pseudorandom", **settings))
        return option.NPV()

    return f"QuantLib {ql.__version__}", paths * steps, work


def quantlib_american(steps, std_error):
    """Longstaff–Schwartz, scaled to the paths that would give it this standard error. Its bias is not held against it."""
    ql, today, process = quantlib_market()
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, STRIKE), ql.AmericanExercise(today, today + 360))
    settings = dict(timeSteps=int(steps), requiredSamples=2048, nCalibrationSamples=64, antitheticVariate=True, seed=1)

    def work():
        option.setPricingEngine(ql.MCAmericanEngine(process, "pseudorandom", controlVariate=True, **settings))
        return option.NPV()

    work()
    return f"QuantLib {ql.__version__}", (float(std_error) / option.errorEstimate()) ** 2, work


def quantlib_heston(xi):
    """Its default scheme is ours: quadratic-exponential, with the martingale correction."""
    paths = 2048
    ql, today, market = quantlib_market()
    curves = market.riskFreeRate(), market.dividendYield(), market.stateVariable()
    process = ql.HestonProcess(*curves, 0.04, 1.5, 0.04, float(xi), -0.7)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, STRIKE), ql.EuropeanExercise(today + 360))

    def work():
        option.setPricingEngine(ql.MCEuropeanHestonEngine(process, "pseudorandom", timeSteps=FIXINGS, requiredSamples=paths, seed=1))
        return option.NPV()

    return f"QuantLib {ql.__version__}", paths * FIXINGS, work


def quantlib_calibration(problem):
    """Levenberg–Marquardt on price errors, with the default analytic engine, from the same start as ours."""
    import json

    ql, today, _ = quantlib_market()
    problem = json.loads(problem)
    start, days = problem["model"], ql.Actual360()
    rate, dividend = (ql.YieldTermStructureHandle(ql.FlatForward(today, start[name], days)) for name in ("rate", "dividend"))
    spot = ql.QuoteHandle(ql.SimpleQuote(start["spot"]))
    helpers = [
        ql.HestonModelHelper(
            ql.Period(round(360 * quote["maturity"]), ql.Days), ql.NullCalendar(), start["spot"], quote["strike"],
            ql.QuoteHandle(ql.SimpleQuote(quote["volatility"])), rate, dividend, ql.BlackCalibrationHelper.PriceError,
        )
        for quote in problem["quotes"]
    ]

    def work():
        model = ql.HestonModel(ql.HestonProcess(rate, dividend, spot, *(start[name] for name in ("v0", "kappa", "theta", "xi", "rho"))))
        engine = ql.AnalyticHestonEngine(model)
        for helper in helpers:
            helper.setPricingEngine(engine)
        model.calibrate(helpers, ql.LevenbergMarquardt(), ql.EndCriteria(500, 50, 1e-8, 1e-8, 1e-8))
        assert max(abs(helper.calibrationError()) for helper in helpers) < 1e-5

    return f"QuantLib {ql.__version__}", 1, work


def numba_phoenix():
    """The worst-of phoenix of `examples/scripted-products.js`. A path stops drawing when it is called."""
    import numba

    paths, weeks, dt = 1 << 13, 104, 2 / 104
    volatilities = np.array([0.25, 0.3, 0.2])
    drifts = (0.03 - 0.01 - volatilities**2 / 2) * dt
    factor = np.linalg.cholesky(np.full((3, 3), 0.5) + 0.5 * np.eye(3)) * volatilities[:, None] * np.sqrt(dt)

    @numba.njit(fastmath=True)
    def price(rng):
        total = 0.0
        for _ in range(paths):
            x = y = z = missed = 0.0
            knocked = False
            for week in range(1, weeks + 1):
                a, b, c = rng.standard_normal(), rng.standard_normal(), rng.standard_normal()
                x += drifts[0] + factor[0, 0] * a
                y += drifts[1] + factor[1, 0] * a + factor[1, 1] * b
                z += drifts[2] + factor[2, 0] * a + factor[2, 1] * b + factor[2, 2] * c
                worst = min(np.exp(x), np.exp(y), np.exp(z))
                knocked = knocked or worst < 0.6
                if week % 13 == 0:
                    discount = np.exp(-0.03 * week * dt)
                    if worst >= 0.75:
                        total += discount * 2.5 * (1 + missed)
                        missed = 0.0
                    else:
                        missed += 1
                    if worst >= 1 or week == weeks:
                        total += discount * (100 * worst if knocked and worst < 1 else 100)
                        break
        return total / paths

    rng = np.random.Generator(np.random.SFC64(1))
    assert abs(price(rng) - 94.49) < 1.5
    return f"Numba {numba.__version__}", paths, lambda: price(rng)
