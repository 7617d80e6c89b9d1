namespace Interlock.Core.Text;

/// <summary>The number in a diagnostic's code. Scripts match on these, so a number never changes its meaning.</summary>
internal enum DiagnosticCode
{
    BadCall = 1,
    UnreadableFile = 2,
    UnwritableFile = 3,
    UnusedDefinition = 4,

    Preprocessor = 1001,
    Syntax = 1002,
    UnknownName = 1003,
    DuplicateName = 1004,
    TypeMismatch = 1005,
    BadAssignment = 1006,
    Circular = 1007,
    OutOfRange = 1008,
    UndefinedValue = 1009,
    Misplaced = 1010,
    Unsupported = 1011,
    TooLarge = 1012,
    Dialect = 1013,
    UnusedArgument = 1014,
    Label = 1015,
    Hidden = 1016,
    Unbounded = 1017,
    UnusedAction = 1018,
    Clock = 1019,
    Latch = 1020,
    Simulated = 1021,
    Undriven = 1022,
    Reset = 1023,

    NoInitialState = 2001,
    DeadEnd = 2002,
    NoFairRun = 2003,
    Vacuous = 2004,
    NoProperties = 2005,
    Assumption = 2006,
    Unfinished = 2007,
    LeavesRange = 2008,
    NoCertificate = 2009,

    Internal = 9001,
}
