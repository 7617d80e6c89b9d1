using Interlock.Core;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Smv.Elaboration;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv;

/// <summary>
/// The front end for SMV: preprocesses the files, finds their dialect, parses them, and has them compiled to a circuit.
/// </summary>
internal sealed class SmvReader(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    private const string CmuDialectNote =
        "this makes it a model in the 1992 dialect: 0 and 1 are the booleans, "
        + "'!' binds more loosely than '=', and 'mod' than '+'";

    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public CircuitModel? Read()
    {
        request.RefuseModalFormulas("an SMV model");
        var sources = Preprocess();
        if (diagnostics.HasErrors)
        {
            return null;
        }

        var reading = ReadInItsDialect(sources);
        foreach (var diagnostic in reading.Diagnostics.Items)
        {
            diagnostics.Add(diagnostic);
        }

        return reading.Result.Model;
    }

    private static List<List<Token>> Scan(List<ExpandedText> files, Dialect dialect) =>
        files.ConvertAll(SmvTokens.LexerFor(dialect).Scan);

    private static SmvProgram ParseProgram(List<List<Token>> files, Dialect dialect, DiagnosticBag found)
    {
        SmvProgram program = new([], []);
        foreach (var tokens in files)
        {
            new SmvParser(tokens, dialect, found).ParseFileInto(program);
        }

        HostedController.DropCopyOfDesign(program.Modules);
        if (program.Modules.Count == 0 && !found.HasErrors)
        {
            var end = files[0][^1].Place;
            found.Error(DiagnosticCode.Syntax, end, "there is no module here", "a model starts with 'MODULE main'");
        }

        return program;
    }

    private static List<PropertyStatement> ParseFormulas(
        List<ExpandedFormula> formulas,
        Dialect dialect,
        DiagnosticBag found
    )
    {
        PropertyStatement Parse(ExpandedFormula formula)
        {
            var tokens = SmvTokens.LexerFor(dialect).Scan(formula.Text);
            return new SmvParser(tokens, dialect, found).ParseProperty(formula.Kind, formula.Name);
        }

        List<PropertyStatement> parsed = [];
        foreach (var formula in formulas)
        {
            found.Attempt(() => parsed.Add(Parse(formula)));
        }

        return parsed;
    }

    private static SpecificationKind KindOf(GivenFormula formula) =>
        formula.Kind switch
        {
            PropertyKind.Ctl => SpecificationKind.Ctl,
            PropertyKind.Ltl => SpecificationKind.Ltl,
            _ => SpecificationKind.Invariant,
        };

    /// <summary>One preprocessor reads everything, so that formulas and expressions see the model's macros.</summary>
    private Sources Preprocess()
    {
        var preprocessor = new Preprocessor(CommentStyle.Smv, request.Definitions, diagnostics, budget)
        {
            Files = request.Includes,
        };
        List<ExpandedText> files = [.. request.Files.Select(preprocessor.Run)];
        List<ExpandedFormula> formulas = [];
        foreach (var formula in (request.Formulas ?? []).Concat(request.AddedFormulas))
        {
            formulas.Add(new ExpandedFormula(formula.Name, KindOf(formula), preprocessor.Run(formula.Text)));
        }

        List<ExpandedFormula> expressions = [];
        foreach (var expression in request.Expressions)
        {
            expressions.Add(new ExpandedFormula("", SpecificationKind.Invariant, preprocessor.Run(expression)));
        }

        preprocessor.WarnOfUnusedOverrides();
        return new Sources(files, formulas, expressions);
    }

    private Reading ReadInItsDialect(Sources sources)
    {
        var files = Scan(sources.Files, Dialect.NuSmv);
        if (files.Exists(SmvTokens.IsCadence))
        {
            return ReadAs(Dialect.Cadence, Scan(sources.Files, Dialect.Cadence), sources);
        }

        // Only types tell the 1992 dialect from NuSMV's, and its operators bind differently, so it is parsed afresh.
        var reading = ReadAs(Dialect.NuSmv, files, sources);
        if (reading.Result.SignOfCmuDialect is not { } sign)
        {
            return reading;
        }

        List<Token> allTokens = [.. files.SelectMany(tokens => tokens)];
        if (!CmuDialect.IsMeant(allTokens, designMixesThem: !reading.Result.DesignIsStrictlyTyped))
        {
            return reading;
        }

        diagnostics.Add(new Diagnostic(Severity.Note, DiagnosticCode.Dialect, sign, CmuDialectNote));
        return ReadAs(Dialect.Cmu, files, sources);
    }

    private Reading ReadAs(Dialect dialect, List<List<Token>> files, Sources sources)
    {
        DiagnosticBag found = new();
        var program = ParseProgram(files, dialect, found);
        var formulas = ParseFormulas(sources.Formulas, dialect, found);
        var expressions = ParseFormulas(sources.Expressions, dialect, found);
        if (found.HasErrors)
        {
            return new Reading(ElaborationResult.Failed, found);
        }

        bool keepsOwnProperties = request.Formulas is null;
        ElaborationRequest wanted = new(request.Top, formulas, keepsOwnProperties, request.PropertyNames, expressions);
        return new Reading(SmvElaborator.Elaborate(program, dialect, wanted, found, budget), found);
    }

    /// <summary>All that was given, with its macros expanded.</summary>
    private sealed record Sources(
        List<ExpandedText> Files,
        List<ExpandedFormula> Formulas,
        List<ExpandedFormula> Expressions
    );

    /// <summary>A formula or an expression from outside the model. An expression is parsed as an invariant.</summary>
    private sealed record ExpandedFormula(string Name, SpecificationKind Kind, ExpandedText Text);

    /// <summary>One attempt in one dialect. It has diagnostics of its own, since it may be thrown away.</summary>
    private sealed record Reading(ElaborationResult Result, DiagnosticBag Diagnostics);
}
