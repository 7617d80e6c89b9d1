using System.Runtime.CompilerServices;

namespace Interlock.Core.Text;

/// <summary>Abandons the construct being read. A <see cref="DiagnosticBag"/> records it, and reading goes on.</summary>
internal sealed class InputException(Diagnostic diagnostic) : Exception(diagnostic.Message)
{
    public InputException(DiagnosticCode code, SourceSpan? place, string message, string? hint = null)
        : this(new Diagnostic(Severity.Error, code, place, message, hint)) { }

    public Diagnostic Diagnostic { get; } = diagnostic;

    /// <summary>Turns what would be a stack overflow into an error at the construct that nests too deeply.</summary>
    public static void ThrowIfTooDeep(SourceSpan place)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InputException(DiagnosticCode.TooLarge, place, "this is nested too deeply");
        }
    }
}
