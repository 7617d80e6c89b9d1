using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Languages;

namespace Interlock;

/// <summary>A short search for a failure in a model from which a program is about to be generated.</summary>
internal static class QuickCheck
{
    /// <summary>
    /// The states that all searches share. More would find deeper failures and delay each generation; these take
    /// about a second. A bound on time would make the warnings depend on the machine's load.
    /// </summary>
    private const long MostStates = 300_000;

    private const string Hint = "'interlock check' decides all properties, and shows each counterexample";

    /// <summary>Warns of the model's own properties that fail, and notes those that are left open.</summary>
    public static List<Diagnostic> Run(ReadRequest request, string? language, Budget budget)
    {
        var ownProperties = request with { Formulas = null, PropertyNames = [], ModalFormulas = [] };
        DiagnosticBag reading = new();
        Design? design = null;
        reading.Attempt(() => design = FrontEnds.Read(ownProperties, language, reading, budget));
        if (design is null || reading.HasErrors)
        {
            // A program does not depend on the properties, so a mistake in one does not stop its generation.
            return [.. reading.Items.Where(item => item.Severity == Severity.Error).Select(NotChecked)];
        }

        // A generated program takes turns at random, so it neglects no process for ever.
        var model = design.Processes;
        CheckSettings settings = new(Environment.ProcessorCount)
        {
            IsFair = true,
            MaxCounterexamples = 1,
            MostStates = MostStates / Math.Max(1, SearchGoal.Groups(model).Count()),
        };
        var results = new SpaceCheck(model, settings, budget).Check().Results;

        List<Diagnostic> found = [.. results.Where(result => result.Verdict == Verdict.Fails).Select(Failure)];
        var open = results.Where(result => result.Verdict == Verdict.Unknown).Select(result => result.Name).ToList();
        if (open.Count > 0)
        {
            string message = $"a quick check of the model did not decide: {string.Join(", ", open)}";
            found.Add(new Diagnostic(Severity.Note, DiagnosticCode.Unfinished, null, message, Hint));
        }

        return found;
    }

    private static Diagnostic Failure(PropertyResult result)
    {
        string message = $"the model fails '{result.Name}', so the generated program may fail in the same way";
        return new Diagnostic(Severity.Warning, DiagnosticCode.ModelFails, null, message, Hint)
        {
            Trace = result.Trace,
        };
    }

    private static Diagnostic NotChecked(Diagnostic error)
    {
        string message = $"the model was not checked: {error.Message}";
        string code = Diagnostic.TextOf(DiagnosticCode.Unfinished);
        return new Diagnostic(Severity.Warning, code, error.Location, message, error.Hint);
    }
}
