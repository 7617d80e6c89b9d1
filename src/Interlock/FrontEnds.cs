using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages;
using Interlock.Languages.Smv;

namespace Interlock;

/// <summary>Hands files to the front end of their language.</summary>
internal static class FrontEnds
{
    public static CircuitModel? Read(ReadRequest request, string? language, DiagnosticBag diagnostics, Budget budget)
    {
        if (request.Files.Count == 0)
        {
            throw new InputException(DiagnosticCode.BadCall, null, "no model was given");
        }

        if (language is not null && !language.Equals("smv", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(DiagnosticCode.Unsupported, null, $"the language '{language}' is not supported", "Interlock reads: smv");
        }

        return language is null && request.Files.FirstOrDefault(file => !file.Path.EndsWith(".smv", StringComparison.OrdinalIgnoreCase)) is { } other
            ? throw new InputException(DiagnosticCode.Unsupported, new SourceSpan(other, 0, 0), $"the extension of '{other.Path}' is not that of a supported language", "if it is SMV, say so with --language smv")
            : new SmvReader(request, diagnostics, budget).Read();
    }
}
