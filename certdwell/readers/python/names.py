"""What is known of functions and methods that are never worked out."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Any of these may change any variable, then or later.
REFLECTIVE = _words(
    """builtins.exec builtins.eval builtins.globals builtins.locals builtins.vars builtins.setattr builtins.delattr
    builtins.__import__ builtins.breakpoint builtins.get_ipython builtins.execfile builtins.__builtins__
    sys.modules sys._getframe"""
)
REFLECTIVE_MODULES = _words("__main__ builtins inspect gc ctypes runpy")
STOPPING = _words("sys.exit builtins.exit builtins.quit os._exit")

# Libraries that leave their arguments alone, apart from what is listed below. A function of any other may change them.
KEEPING_NOTHING = _words(
    """math cmath matplotlib mpl_toolkits seaborn plotly cvxpy cvxopt picos mosek sympy mpmath casadi networkx time
    datetime os sys pathlib json csv pickle warnings logging argparse pprint tabulate certdwell fractions __future__"""
)
TRUSTED = KEEPING_NOTHING | _words(
    "builtins numpy scipy control pylab pandas itertools functools collections copy random typing dataclasses tqdm"
)
# Their results share no memory with their arguments.
FRESH_PACKAGES = ("numpy.linalg.", "scipy.linalg.", "scipy.integrate.", "scipy.optimize.", "scipy.io.")
FRESH = _words(
    """array copy deepcopy zeros ones eye identity empty full zeros_like ones_like empty_like arange linspace dot matmul
    kron outer block hstack vstack dstack stack concatenate column_stack append add subtract multiply divide sqrt exp
    log sin cos tan abs trace mean cumsum allclose len range float int round str repr format print isinstance bool
    rand randn randint uniform normal lqr dlqr place acker lyap dlyap care dare ctrb obsv tolist
    flatten astype toarray forced_response step_response initial_response lsim dlsim"""
)
# Functions that change an argument.
CHANGING = _words(
    """fill_diagonal copyto put put_along_axis putmask shuffle at nan_to_num setitem __setitem__ heappush insort
    numpy.place"""
)
# The position at which these take the array for their result. Every ufunc also has one.
OUT_POSITIONS = {"dot": 2, "outer": 2, "round": 2, "around": 2, "concatenate": 2, "stack": 2, "fix": 1, "choose": 2}
USUAL_OUT_POSITION = 3
OUT_KEYWORDS = ("out", "inplace", "overwrite")
# These take any number of arrays, and change none.
NUMPY_ACTIONS = ("save", "set", "seed", "assert_")

CHANGING_CONTAINERS = _words("append extend insert pop remove clear reverse update setdefault popitem sort")
CHANGING_ARRAYS = _words("fill put itemset resize partition setfield setflags byteswap sort")
ARRAY_ATTRIBUTES = _words("shape flat real imag T mT dtype data strides A A1")

# What these return is neither a mode nor a setting.
GIVING_NO_MODES = ("matplotlib.", "cvxpy.", "time.", "argparse.", "scipy.integrate.", "numpy.random.default_rng")
