using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Interlock.Distribution;
using static Interlock.Cli.Commands.OptionRules;
using static Interlock.Cli.Commands.OptionValues;

namespace Interlock.Cli.Commands;

/// <summary>
/// The command <c>serve</c>, which starts the workbench. Its server is a program of its own, so that no other command
/// loads ASP.NET Core.
/// </summary>
internal sealed class ServeCommand
{
    /// <summary>The hidden command with which the server starts the tool again, to do the work of a request.</summary>
    public const string WorkerCommand = "workbench-worker";

    private const double DefaultSeconds = 600;

    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The folder to work in. Default: this one.",
        DefaultValueFactory = _ => ".",
    };
    private readonly Option<string> _port = Single("--port", "N", "The port on 127.0.0.1. Default: any that is free.");
    private readonly Option<string> _timeout = Single(
        "--timeout",
        "SECONDS",
        $"The longest that one question may take. Default: {DefaultSeconds}."
    );
    private readonly Option<string> _memory = Single(
        "--memory",
        "SIZE",
        "The most memory for one question. Default: half of the machine's."
    );

    public ServeCommand()
    {
        Command = new("serve", "Open the workbench in a browser.") { _folder, _port, _timeout, _memory };
        _folder.Validators.Add(result =>
        {
            if (result.Tokens is [var given] && !Directory.Exists(given.Value))
            {
                result.AddError($"there is no folder '{given.Value}'");
            }
        });
        Require(_port, text => ParseInteger(text) is >= 0 and <= ushort.MaxValue, "a whole number up to 65535");
        RequireSeconds(_timeout);
        RequireSize(_memory);
    }

    public Command Command { get; }

    /// <summary>Runs the server until it is interrupted, and tells whether it ended without an error.</summary>
    public bool Run(ParseResult parsed, CancellationToken interruption)
    {
        string folder = parsed.GetRequiredValue(_folder);
        int port = ParseInteger(parsed.GetValue(_port)) ?? 0;
        double seconds = ParseSeconds(parsed.GetValue(_timeout))?.TotalSeconds ?? DefaultSeconds;
        long bytes = ParseSize(parsed.GetValue(_memory)) ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
        string[] command =
        [
            .. ToolProcess.CommandOf("Interlock.Studio.dll"),
            Path.GetFullPath(folder),
            $"{port}",
            seconds.ToString(CultureInfo.InvariantCulture),
            $"{bytes}",
            .. ToolProcess.Tool,
            WorkerCommand,
        ];
        using var server = Process.Start(ToolProcess.WithInputPipe(command))!;

        // The server stops when its input ends.
        using var stopping = interruption.Register(server.StandardInput.Close);
        server.WaitForExit();
        return server.ExitCode == 0;
    }
}
