using Interlock.Core;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Smv.Elaboration;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv;

/// <summary>The front end for SMV: preprocesses the files, finds their dialect, and compiles them to a circuit.</summary>
internal sealed class SmvReader(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    private readonly List<ExpandedText> _expressions = [];

    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public CircuitModel? Read()
    {
        request.RefuseModal("an SMV model");
        var preprocessor = new Preprocessor(CommentStyle.Smv, request.Definitions, diagnostics, budget)
        {
            Files = request.Includes,
        };
        List<ExpandedText> files = [.. request.Files.Select(preprocessor.Run)];
        var formulas = request.Formulas?.Select(formula => preprocessor.Run(formula.Text)).ToList();
        _expressions.AddRange(request.Expressions.Select(preprocessor.Run));
        preprocessor.WarnOfUnusedOverrides();
        if (diagnostics.HasErrors)
        {
            return null;
        }

        var tokens = files.ConvertAll(SmvTokens.LexerFor(Dialect.NuSmv).Scan);
        var dialect = tokens.Exists(SmvTokens.IsCadence) ? Dialect.Cadence : Dialect.NuSmv;
        var reading = ReadAs(
            dialect,
            dialect == Dialect.Cadence ? files.ConvertAll(SmvTokens.LexerFor(dialect).Scan) : tokens,
            formulas
        );

        // Only types tell the 1992 dialect from NuSMV's, and its operators bind differently, so it is parsed afresh.
        if (
            dialect == Dialect.NuSmv
            && reading.SignOfOldDialect is { } sign
            && CmuDialect.IsMeant([.. tokens.SelectMany(file => file)], reading.IsSignInDesign)
        )
        {
            diagnostics.Add(
                new Diagnostic(
                    Severity.Note,
                    DiagnosticCode.Dialect,
                    sign,
                    "this makes it a model in the 1992 dialect: 0 and 1 are the booleans, '!' binds more loosely than '=', and 'mod' than '+'"
                )
            );
            reading = ReadAs(Dialect.Cmu, tokens, formulas);
        }

        reading.Diagnostics.Items.ToList().ForEach(diagnostics.Add);
        return reading.Model;
    }

    private Reading ReadAs(Dialect dialect, List<List<Token>> files, List<ExpandedText>? formulas)
    {
        DiagnosticBag found = new();
        SmvProgram program = new([], []);
        files.ForEach(tokens => new SmvParser(tokens, dialect, found).ParseFileInto(program));
        if (program.Modules.Count == 0 && !found.HasErrors)
        {
            found.Error(
                DiagnosticCode.Syntax,
                files[0][^1].Place,
                "there is no module here",
                "a model starts with 'MODULE main'"
            );
        }

        List<PropertyStatement> replacements = [];
        foreach (var (formula, text) in (request.Formulas ?? []).Zip(formulas ?? []))
        {
            var kind = formula.Kind switch
            {
                PropertyKind.Ctl => SpecificationKind.Ctl,
                PropertyKind.Ltl => SpecificationKind.Ltl,
                _ => SpecificationKind.Invariant,
            };
            found.Attempt(() =>
                replacements.Add(
                    new SmvParser(SmvTokens.LexerFor(dialect).Scan(text), dialect, found).ParseProperty(
                        kind,
                        formula.Name
                    )
                )
            );
        }

        List<PropertyStatement> measures = [];
        _expressions.ForEach(text =>
            found.Attempt(() =>
                measures.Add(
                    new SmvParser(SmvTokens.LexerFor(dialect).Scan(text), dialect, found).ParseProperty(
                        SpecificationKind.Invariant,
                        ""
                    )
                )
            )
        );
        if (found.HasErrors)
        {
            return new Reading(null, found, null);
        }

        var elaborator = new SmvElaborator(program, dialect, found, budget);
        var given = formulas is null ? null : replacements;
        var model = elaborator.Run(request.Top, given, request.PropertyNames, measures);
        return new Reading(model, found, elaborator.Convert.SignOfOldDialect, !elaborator.DesignIsStrictlyTyped);
    }

    private sealed record Reading(
        CircuitModel? Model,
        DiagnosticBag Diagnostics,
        SourceSpan? SignOfOldDialect,
        bool IsSignInDesign = false
    );
}
