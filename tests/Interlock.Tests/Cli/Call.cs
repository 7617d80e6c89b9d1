using System.Text;
using System.Text.Json.Nodes;
using Interlock.Cli;
using Interlock.Cli.TerminalUi;

namespace Interlock.Tests.Cli;

/// <summary>One run of the command line, in this process.</summary>
internal sealed record Call(int ExitCode, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>All that it says, but for the time in its summary.</summary>
    public string Timeless() =>
        $"{ExitCode}\n{string.Join('\n', Output.TrimEnd().Split('\n')[..^1])}\n{Output.TrimEnd().Split('\n')[^1].Split('(')[0]}\n{Error}";

    public static Call Run(params string[] arguments) => Answering([], arguments);

    public static Call Answering(string[] lines, params string[] arguments)
    {
        using CancellationTokenSource limit = new(TimeSpan.FromMinutes(2));
        return Run(new Queue<string>(lines), arguments, limit.Token);
    }

    public static Call Until(CancellationToken interruption, params string[] arguments) =>
        Run([], arguments, interruption);

    private static Call Run(Queue<string> answers, string[] arguments, CancellationToken interruption)
    {
        using MemoryStream output = new(),
            error = new();
        var code = new Application(
            new Terminal(output, error) { ReadLine = () => answers.TryDequeue(out string? line) ? line : null }
        ).Run(arguments, interruption);
        return new Call((int)code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }
}
