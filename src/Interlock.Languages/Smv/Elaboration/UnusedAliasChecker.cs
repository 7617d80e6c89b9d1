using Interlock.Core.Text;
using Interlock.Languages.Smv.Values;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Definitions and arguments are evaluated on demand, so a mistake in one that nothing uses would go unseen. This
/// evaluates them all. NuSMV lets a wrong argument pass if it is unused, so that is only a warning.
/// </summary>
internal sealed class UnusedAliasChecker(
    NameResolver names,
    SmvEvaluator evaluator,
    UndefinedCases undefinedCases,
    DiagnosticBag diagnostics
)
{
    public void CheckAll(ModuleInstance top)
    {
        foreach (var alias in top.Descendants().OfType<Alias>())
        {
            Check(alias);
        }
    }

    private void Check(Alias alias)
    {
        try
        {
            undefinedCases.Ignore(() => ReadIfScalar(alias));
        }
        catch (InputException error) when (alias.IsParameter && !diagnostics.HasErrors)
        {
            string message = $"this argument is never used, and is wrong: {error.Message}";
            diagnostics.Warn(DiagnosticCode.UnusedArgument, alias.Body.Place, message, error.Diagnostic.Hint);
        }
        catch (InputException error)
        {
            diagnostics.Add(error.Diagnostic);
        }
    }

    /// <summary>An alias may also stand for an instance, which has no value. Then it is enough to resolve it.</summary>
    private SmvValue? ReadIfScalar(Alias alias) =>
        names.FollowAliases(alias, alias.Body) is Alias or SmvVariable ? evaluator.Read(alias, alias.Body) : null;
}
