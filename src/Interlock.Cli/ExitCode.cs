namespace Interlock.Cli;

internal enum ExitCode
{
    Holds = 0,
    Fails = 1,
    BadInput = 2,
    Undecided = 3,
    Bug = 70,
}
