using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock;

/// <summary>
/// Generates a program from a Promela model, and warns if a <see cref="QuickCheck"/> shows that the model fails.
/// </summary>
internal static class ProgramGeneration
{
    /// <summary>Generates all proctypes but those of the environment.</summary>
    public static GenerationResult Run(LoadedModel model, IReadOnlyList<string> environment, Budget budget)
    {
        DiagnosticBag diagnostics = new();
        var project = model.Design.Program.Generate(model.BaseName, environment, diagnostics, budget);
        if (project is null)
        {
            return new GenerationResult(null, diagnostics.Items);
        }

        var failures = QuickCheck.Run(model.Request, model.Language, budget);
        return new GenerationResult(project, [.. diagnostics.Items, .. failures]);
    }
}
