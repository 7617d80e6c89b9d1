using Interlock.Core;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Promela.Binding;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela;

/// <summary>
/// The front end for Promela: it preprocesses, parses and binds, and stops after the first phase that has errors.
/// Several files are read as one text, in the order given.
/// </summary>
internal sealed class PromelaReader(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public PromelaModel? Read()
    {
        request.RefuseOptions("Promela", top: true, PropertyKind.Ctl);
        var preprocessor = new Preprocessor(CommentStyle.C, request.Definitions, diagnostics, budget)
        {
            Files = request.Includes,
        };
        List<Token> Scan(SourceText text) => PromelaTokens.Scan(preprocessor.Run(text));

        // The given formulas come after the files, so that they can use the model's macros.
        var files = request.Files.Select(Scan).ToList();
        var givenFormulas = request.Formulas?.Select(given => new ScannedFormula(given, Scan(given.Text))).ToList();
        preprocessor.WarnOfUnusedOverrides();
        if (diagnostics.HasErrors)
        {
            return null;
        }

        // Each file has an end token, of which only the last is kept.
        var end = files[^1][^1];
        PromelaParser parser = new([.. files.SelectMany(tokens => tokens.SkipLast(1)), end]);
        var items = parser.Parse(diagnostics);
        var claims = givenFormulas is null ? items.OfType<LtlClaim>().ToList() : ParseGiven(parser, givenFormulas);
        if (diagnostics.HasErrors)
        {
            return null;
        }

        ProgramBinder binder = new(parser.ReferencedLabels, diagnostics, budget);
        binder.Bind(items);
        return diagnostics.HasErrors ? null : BuildModel(binder, claims, end.Place);
    }

    private List<LtlClaim> ParseGiven(PromelaParser parser, List<ScannedFormula> formulas)
    {
        List<LtlClaim> claims = [];
        foreach (var (given, tokens) in formulas)
        {
            bool isInvariant = given.Kind == PropertyKind.Invariant;
            diagnostics.Attempt(() => claims.Add(parser.ParseGiven(tokens, given.Name, isInvariant)));
        }

        return claims;
    }

    private PromelaModel? BuildModel(ProgramBinder binder, List<LtlClaim> claims, SourceSpan end)
    {
        var program = binder.Program;
        var allProperties = BindProperties(binder, claims);
        binder.RunDeferredChecks();
        CheckInitialState(program, end);

        var properties = SelectProperties(allProperties);
        var formulas = Algebra.Modal.FormulaReader.Read(request, null, Algebra.Syntax.Calculus.Mcrl2, diagnostics);
        HiddenVariables.Classify(program, properties.SelectMany(observed => observed.Observer.Atoms), diagnostics);
        return diagnostics.HasErrors ? null : new PromelaModel(program, properties) { Formulas = formulas };
    }

    /// <summary>Formulas that are given outside the model take the place of all its own properties.</summary>
    private List<ObservedProperty> BindProperties(ProgramBinder binder, List<LtlClaim> claims)
    {
        PropertyBinder propertyBinder = new(binder);
        bool asksForProgress =
            request.PropertyNames.Contains("progress") && !claims.Exists(claim => claim.Name == "progress");
        var properties = request.Formulas is null ? propertyBinder.BindBuiltIn(asksForProgress) : [];
        foreach (var claim in claims)
        {
            diagnostics.Attempt(() => AddClaim(claim));
        }

        return properties;

        void AddClaim(LtlClaim claim)
        {
            if (properties.Exists(other => other.Property.Name == claim.Name))
            {
                throw new InputException(
                    DiagnosticCode.DuplicateName,
                    claim.Place,
                    $"there is already a property named '{claim.Name}'"
                );
            }

            properties.Add(new LtlBinder(binder, claim).Bind());
        }
    }

    private void CheckInitialState(PromelaProgram program, SourceSpan end)
    {
        if (program.Active.Count == 0)
        {
            diagnostics.Error(
                DiagnosticCode.Syntax,
                end,
                "no process ever runs",
                "add an 'init', or make a proctype 'active'"
            );
        }

        if (!diagnostics.HasErrors && new Interpreter(program, PropertyObserver.None, budget).InitialFault is { } fault)
        {
            diagnostics.Error(
                DiagnosticCode.UndefinedValue,
                program.Active[0].Syntax.Name.Place,
                $"the variables cannot be given their first values: {fault}"
            );
        }
    }

    private List<ObservedProperty> SelectProperties(List<ObservedProperty> properties)
    {
        // With modal formulas, the requested names select among those.
        if (request.ModalFormulas.Count > 0 && request.PropertyNames.Count > 0)
        {
            return [];
        }

        return request.SelectProperties(properties, observed => observed.Property.Name, diagnostics);
    }

    private sealed record ScannedFormula(GivenFormula Given, List<Token> Tokens);
}
