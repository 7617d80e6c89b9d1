using Interlock.Core;
using Interlock.Core.Logic;
using Interlock.Core.Text;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Promela.Binding;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela;

/// <summary>The front end for Promela. Several files are read as one text, in the order given.</summary>
internal sealed class PromelaReader(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public PromelaModel? Read()
    {
        request.Refuse("Promela", top: true, PropertyKind.Ctl);
        var preprocessor = new Preprocessor(CommentStyle.C, request.Definitions, diagnostics, budget)
        {
            Files = request.Includes,
        };
        var files = request.Files.Select(file => PromelaTokens.Scan(preprocessor.Run(file))).ToList();
        var formulas = request
            .Formulas?.Select(formula => (Given: formula, Tokens: PromelaTokens.Scan(preprocessor.Run(formula.Text))))
            .ToList();
        preprocessor.WarnOfUnusedOverrides();
        if (diagnostics.HasErrors)
        {
            return null;
        }

        PromelaParser parser = new([.. files.SelectMany(tokens => tokens.SkipLast(1)), files[^1][^1]]);
        var units = parser.Parse(diagnostics);
        List<LtlClaim> claims = formulas is null ? [.. units.OfType<LtlClaim>()] : [];
        formulas?.ForEach(formula =>
            diagnostics.Attempt(() =>
                claims.Add(
                    parser.ParseGiven(formula.Tokens, formula.Given.Name, formula.Given.Kind == PropertyKind.Invariant)
                )
            )
        );
        if (diagnostics.HasErrors)
        {
            return null;
        }

        ProgramBinder binder = new(parser.WatchedLabels, diagnostics, budget);
        binder.Bind(units);
        return diagnostics.HasErrors ? null : Finish(binder, claims, files[^1][^1].Place);
    }

    private PromelaModel? Finish(ProgramBinder binder, List<LtlClaim> claims, SourceSpan end)
    {
        var (program, builder) = (binder.Program, new PropertyBinder(binder));
        bool asksForProgress =
            request.PropertyNames.Contains("progress") && !claims.Exists(claim => claim.Name == "progress");
        var properties = request.Formulas is null ? builder.BuiltIn(asksForProgress) : [];
        foreach (var claim in claims)
        {
            diagnostics.Attempt(() =>
                properties.Add(
                    properties.Exists(other => other.Property.Name == claim.Name)
                        ? throw new InputException(
                            DiagnosticCode.DuplicateName,
                            claim.Place,
                            $"there is already a property named '{claim.Name}'"
                        )
                        : builder.OfFormula(claim)
                )
            );
        }

        binder.Finish();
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

        properties =
            request.ModalFormulas.Count > 0 && request.PropertyNames.Count > 0
                ? []
                : request.Select(properties, watched => watched.Property.Name, diagnostics);
        var formulas = Algebra.Modal.FormulaReader.Read(request, null, Algebra.Syntax.Calculus.Mcrl2, diagnostics);
        HiddenVariables.Classify(program, properties.SelectMany(watched => watched.Observer.Atoms), diagnostics);
        return diagnostics.HasErrors ? null : new PromelaModel(program, properties) { Formulas = formulas };
    }
}
