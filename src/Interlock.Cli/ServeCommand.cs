using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Interlock.Distribution;
using static Interlock.Cli.OptionKinds;
using static Interlock.Cli.OptionValues;

namespace Interlock.Cli;

/// <summary>The command <c>serve</c>. The server is a program of its own, so that no other command loads ASP.NET Core.</summary>
internal sealed class ServeCommand
{
    private const double UsualSeconds = 600;

    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The folder to work in. Default: this one.",
        DefaultValueFactory = _ => ".",
    };
    private readonly Option<string> _port = Single("--port", "N", "The port on 127.0.0.1. Default: any that is free.");
    private readonly Option<string> _timeout = Single(
        "--timeout",
        "SECONDS",
        $"The longest that one question may take. Default: {UsualSeconds}."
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
        Require(_port, text => ParseWhole(text) is >= 0 and <= ushort.MaxValue, "a whole number up to 65535");
        Require(_timeout, text => ParseSeconds(text) is not null, "a number of seconds above 0");
        Require(_memory, text => ParseSize(text) is not null, "a size such as 500M or 8G");
    }

    public Command Command { get; }

    public ExitCode Run(ParseResult parsed, CancellationToken interruption)
    {
        string folder = parsed.GetRequiredValue(_folder);
        double seconds = ParseSeconds(parsed.GetValue(_timeout))?.TotalSeconds ?? UsualSeconds;
        long bytes = ParseSize(parsed.GetValue(_memory)) ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
        using var server = Process.Start(
            ToolProcess.WithInputPipe([
                .. ToolProcess.CommandOf("Interlock.Studio.dll"),
                Path.GetFullPath(folder),
                $"{ParseWhole(parsed.GetValue(_port)) ?? 0}",
                seconds.ToString(CultureInfo.InvariantCulture),
                $"{bytes}",
                .. ToolProcess.Tool,
                WorkbenchWorker.Command,
            ])
        )!;
        using var stopping = interruption.Register(server.StandardInput.Close);
        server.WaitForExit();
        return server.ExitCode == 0 ? ExitCode.Holds : ExitCode.BadInput;
    }
}
