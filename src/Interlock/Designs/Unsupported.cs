using Interlock.Core.Text;

namespace Interlock;

/// <summary>The error for a question or an option that does not suit the model.</summary>
internal static class Unsupported
{
    public static ModelException Error(string message, string? hint = null) =>
        new([new Diagnostic(Severity.Error, DiagnosticCode.Unsupported, null, message, hint)]);

    public static void ThrowIf(bool isAskedFor, string message, string? hint = null)
    {
        if (isAskedFor)
        {
            throw Error(message, hint);
        }
    }
}
