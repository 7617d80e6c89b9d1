namespace Interlock.Output.Controllers;

/// <summary>How a language writes Boolean expressions.</summary>
internal sealed record Notation(string And, string Or, string Not, string False, string True)
{
    /// <summary>What stands before an input's name where it is read, such as <c>inputs-&gt;</c> in C.</summary>
    public string InputPrefix { get; init; } = "";

    /// <summary>What stands before a register's name where it is read.</summary>
    public string RegisterPrefix { get; init; } = "";

    public string Constant(bool value) => value ? True : False;
}
