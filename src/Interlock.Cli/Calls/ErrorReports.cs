using Interlock.Cli.Commands;
using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Cli.Calls;

/// <summary>Turns exceptions into reports, so that every call ends in one and can give it as JSON.</summary>
internal static class ErrorReports
{
    /// <summary>Runs some work. Any exception is a bug in Interlock, and becomes a report with no verdict.</summary>
    public static Report CatchBugs(Func<Report> work)
    {
        try
        {
            return work();
        }
        catch (Exception bug)
        {
            string where = bug.TargetSite is { } method ? $" in {method.DeclaringType?.Name}.{method.Name}" : "";
            string message = $"Interlock has a bug: {bug.Message} ({bug.GetType().Name}{where})";
            const string Hint = "no verdict is given; please report this with the model";
            Diagnostic diagnostic = new(Severity.Error, DiagnosticCode.Internal, null, message, Hint);
            return new Report { Diagnostics = [diagnostic] };
        }
    }

    /// <summary>
    /// Runs the work for a call, if the call is well formed. An error in the call or the model, and a limit that is
    /// reached, becomes a report.
    /// </summary>
    public static Report CatchUserErrors(CommandLine call, Func<Report> work)
    {
        if (call.UnknownCommand is not null)
        {
            return new Report { Diagnostics = [call.UnknownCommand] };
        }

        if (call.Parsed.Errors.Count > 0)
        {
            return new Report { Diagnostics = [.. call.Parsed.Errors.Select(error => BadCall(error.Message))] };
        }

        try
        {
            return work();
        }
        catch (InputException error)
        {
            return new Report { Diagnostics = [error.Diagnostic] };
        }
        catch (ModelException error)
        {
            return new Report { Diagnostics = error.Diagnostics };
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            return new Report { StoppedBy = LimitException.ReasonOf(limit) };
        }
        catch (OperationCanceledException stopped)
        {
            return new Report { StoppedBy = $"{stopped.Message} while the model was being read" };
        }
    }

    private static Diagnostic BadCall(string message) =>
        new(Severity.Error, DiagnosticCode.BadCall, null, message, "see 'interlock --help'");
}
