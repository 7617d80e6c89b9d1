using Interlock.Core.Text;
using Interlock.Languages;

namespace Interlock;

/// <summary>
/// A synthesis question with its marked states turned into properties. Only the front end knows what the names in an
/// expression mean, so the model is read again, with <c>AG EF (E)</c> beside its own properties.
/// </summary>
/// <param name="Design">The design, with those properties.</param>
/// <param name="Wanted">The options, in which those properties are among the ones to enforce.</param>
internal sealed record SynthesisQuestion(Design Design, SynthesisOptions Wanted)
{
    /// <exception cref="ModelException">An expression is wrong.</exception>
    /// <exception cref="OperationCanceledException">Reading was interrupted, or reached a limit.</exception>
    public static SynthesisQuestion Of(
        LoadedModel model,
        SynthesisOptions wanted,
        CheckOptions options,
        CancellationToken cancellation
    )
    {
        if (wanted.Marked.Count == 0 || model.Design is not CircuitDesign)
        {
            return new SynthesisQuestion(model.Design, wanted);
        }

        var names = UnusedNames(model.Design).Take(wanted.Marked.Count).ToList();
        List<GivenMarking> markings =
        [
            .. names.Zip(wanted.Marked, (name, text) => new GivenMarking(name, new SourceText("--marked", text))),
        ];

        // An empty list of names stands for all.
        IReadOnlyList<string> WithMarkings(IReadOnlyList<string> chosen) =>
            chosen.Count == 0 ? [] : [.. chosen, .. names];

        var request = model.Request with
        {
            Markings = markings,
            PropertyNames = WithMarkings(model.Request.PropertyNames),
        };
        if (model.Design is EventDesign)
        {
            // For the synthesis of a model of events, a given formula counts beside the model's own requirements.
            request = request with { Formulas = [.. request.Formulas ?? [], .. request.AddedFormulas], Markings = [] };
        }

        ModelLoader loader = new(
            new LoadOptions { Language = model.Language, Timeout = options.Timeout },
            cancellation
        );
        return new SynthesisQuestion(
            loader.Read(request).Design,
            wanted with
            {
                Enforce = WithMarkings(wanted.Enforce),
            }
        );
    }

    private static IEnumerable<string> UnusedNames(Design design) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(number => $"marked_{number}")
            .Except(design.PropertyNames, StringComparer.OrdinalIgnoreCase);
}
