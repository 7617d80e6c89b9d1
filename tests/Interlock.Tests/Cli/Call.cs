using System.Text;
using System.Text.Json.Nodes;
using Interlock.Cli;
using Interlock.Cli.TerminalUi;

namespace Interlock.Tests.Cli;

/// <summary>One run of the command line, in this process.</summary>
internal sealed record Call(int ExitCode, string Output, string Error)
{
    /// <summary>A call that hangs is interrupted after this long, and its test then fails.</summary>
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(2);

    public JsonNode Json => JsonNode.Parse(Output)!;

    public static Call Run(params string[] arguments) => Answering([], arguments);

    /// <summary>Runs a call that reads these lines from its standard input.</summary>
    public static Call Answering(string[] lines, params string[] arguments)
    {
        using CancellationTokenSource limit = new(TimeLimit);
        return Run(new Queue<string>(lines), arguments, limit.Token);
    }

    /// <summary>Runs a call that the token interrupts, as Ctrl-C would.</summary>
    public static Call Until(CancellationToken interruption, params string[] arguments) =>
        Run([], arguments, interruption);

    /// <summary>The exit code and both streams, without the time at the end of the summary.</summary>
    public string WithoutTime()
    {
        string[] lines = Output.TrimEnd().Split('\n');
        string summary = lines[^1].Split('(')[0];
        return $"{ExitCode}\n{string.Join('\n', lines[..^1])}\n{summary}\n{Error}";
    }

    private static Call Run(Queue<string> answers, string[] arguments, CancellationToken interruption)
    {
        using MemoryStream output = new();
        using MemoryStream error = new();
        Terminal terminal = new(output, error) { ReadLine = () => answers.TryDequeue(out string? line) ? line : null };
        var code = new Application(terminal).Run(arguments, interruption);
        return new Call((int)code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }
}
