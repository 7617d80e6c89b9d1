namespace Interlock.Cli;

/// <summary>The tool's exit codes. Scripts depend on these numbers.</summary>
internal enum ExitCode
{
    /// <summary>Every property holds, or a command without properties has succeeded.</summary>
    Holds = 0,

    /// <summary>A property fails, or there is a warning under <c>--strict</c>.</summary>
    Fails = 1,

    /// <summary>The call or the model has an error, or a file cannot be written.</summary>
    BadInput = 2,

    /// <summary>Nothing fails, but something is unknown.</summary>
    Undecided = 3,

    /// <summary>An error in Interlock itself: <c>EX_SOFTWARE</c> of sysexits.h.</summary>
    Bug = 70,
}
