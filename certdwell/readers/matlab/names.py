"""What is known of functions that are never worked out."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These can assign to any variable of their caller.
ASSIGNING_ANYTHING = _words(
    "eval evalc evalin assignin run source keyboard uiopen uiload uiimport v2struct struct2vars unpackStruct"
)
# These call a function that may be named by text.
CALLING = _words(
    """feval builtin str2func cellfun arrayfun ode45 ode23 ode113 ode15s ode23s ode23t ode23tb lsode fzero fsolve
    fminsearch fminbnd fminunc fmincon quad integral"""
)
STOPPING = _words("quit exit")
CLEARING = _words("clear clearvars")
# Each word after one of these commands becomes a variable.
DECLARING = _words("syms sdpvar binvar intvar variable variables expression expressions dual global persistent catch")

# Called alone, a name may be another script. These are not, and change no variable.
HOUSEKEEPING = _words(
    """clc clf cla close figure hold grid box axis legend colorbar colormap subplot nexttile tiledlayout drawnow shg
    gcf gca pause tic toc format more warning beep diary echo who whos pwd ver version date clock home rng rand randn
    zoom pan rotate3d datacursormode snapnow savepath rehash path dbstop dbclear fclose commandwindow workspace
    yalmip cvx_begin cvx_end cvx_clear cvx_setup cvx_quiet cvx_solver cvx_precision cvx_status cvx_optval mpt_init
    getlmis newlmi sdpsettings nargin nargout save print view camlight sgrid zgrid ngrid ginput waitforbuttonpress
    print_usage dir ls help profile"""
)
# What these return is neither a mode nor a setting.
GIVING_NO_MODES = _words(
    """sdpvar binvar intvar sdpsettings optimize solvesdp check checkset lmivar newlmi getlmis feasp mincx gevp
    figure gcf gca axes subplot nexttile tiledlayout plot plot3 stairs stem semilogx semilogy loglog scatter line
    legend title xlabel ylabel zlabel text colorbar tic toc clock cputime now fopen odeset optimset optimoptions
    ode45 ode23 ode113 ode15s ode23s ode23t ode23tb lsode lsim initial step impulse logspace
    norm cond rank eig svd pole"""
)
# These leave global variables and maps alone. Any function that is named nowhere here may change them.
HARMLESS = (
    HOUSEKEEPING
    | STOPPING
    | GIVING_NO_MODES
    | _words(
        """disp display fprintf error assert addpath rmpath genpath cd pkg set get xlim ylim zlim saveas hist bar fill
        quiver contour surf mesh meshgrid value lmiterm setlmis dec2mat minimize maximize subject real imag any all
        find isnan isinf isfield isequal exist randi randperm sort mean cumsum diff log2 log10 atan atan2 asin acos
        lqr dlqr lyap dlyap care dare ctrb obsv tf feedback chol sqrtm logm pinv null mat2str keys values isKey load"""
    )
)
# These are written without brackets, as in `hold on`.
COMMANDS = (
    HOUSEKEEPING
    | ASSIGNING_ANYTHING
    | STOPPING
    | CLEARING
    | DECLARING
    | _words(
        """load disp display fprintf error addpath rmpath cd pkg sim open_system type mkdir delete title xlabel ylabel
        zlabel xlim ylim shading lighting minimize maximize minimise maximise subject import graphics_toolkit"""
    )
)
