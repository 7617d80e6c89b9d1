using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Data;
using Interlock.Languages.Algebra.Modal;
using Interlock.Languages.Algebra.Processes;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Algebra;

/// <summary>The front end for mCRL2, µCRL and CCS.</summary>
internal sealed class AlgebraReader(Calculus calculus, ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    private readonly AlgebraSpecification _specification = new();

    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public ActionModel? Read()
    {
        request.Refuse("process algebra", top: false, PropertyKind.Ctl, PropertyKind.Ltl, PropertyKind.Invariant);
        request.Files.ToList().ForEach(Parse);
        var definitions = request.Definitions.ToDictionary(
            definition => definition.Key,
            definition =>
                Whole(new SourceText($"-D {definition.Key}", definition.Value), tokens =>
                    new DataParser(tokens).Expression()
                )
        );
        Signature signature = new(calculus);
        signature.Rewriter.Budget = budget;
        ProcessBinder binder = new(signature, diagnostics);
        ProcessExpr? initial = null;
        List<ActionRule> pairs = [];
        List<ModalProperty> formulas = [];
        Action[] phases =
        [
            () => signature.Declare(_specification, definitions, diagnostics),
            () => binder.Define(_specification.Processes),
            () =>
                (initial, pairs) = (
                    binder.Bind(Top(binder), new DataScope(binder.Frame)),
                    _specification.Communications.ConvertAll(binder.RuleOf)
                ),
            () => TimeLocks.RefuseIfNoticeable(_specification.Processes, Top(binder)),
            () => formulas = FormulaReader.Read(request, signature, calculus, diagnostics),
        ];
        Array.ForEach(phases, phase => diagnostics.Attempt(diagnostics.HasErrors ? () => { } : phase));
        if (diagnostics.HasErrors)
        {
            return null;
        }

        foreach (string name in definitions.Keys)
        {
            diagnostics.Warn(
                DiagnosticCode.UnusedDefinition,
                null,
                $"-D {name} has no effect: the model has no constant '{name}'",
                Spelling.Suggest(name, signature.FunctionNames)
            );
        }

        OperationalSemantics semantics = new(
            signature,
            binder.Frame,
            new ParallelComposition(signature.Rewriter, signature.HasMultiActions ? null : pairs),
            calculus
        );
        return new ActionModel(
            (wish, limits) => signature.Exclusively(limits, () => new NetworkSpace(semantics, initial!, wish, limits)),
            request.ActionProperties(diagnostics)
        )
        {
            Formulas = formulas,
        };
    }

    private void Parse(SourceText file)
    {
        var tokens = Scanner.Scan(file, calculus);
        Action<DiagnosticBag> parse = calculus switch
        {
            Calculus.Mcrl2 => new Mcrl2Parser(tokens, _specification).Parse,
            Calculus.Mucrl => new MucrlParser(tokens, _specification).Parse,
            _ => new CcsParser(tokens, _specification).Parse,
        };
        parse(diagnostics);
    }

    private T Whole<T>(SourceText text, Func<TokenStream, T> parse) =>
        Scanner.Scan(text, calculus) is var tokens && parse(tokens) is var parsed && tokens.AtEnd
            ? parsed
            : throw tokens.Unexpected("the end");

    private ProcessSyntax Top(ProcessBinder binder)
    {
        static Invocation Call(Token name) => new(name.Place, name, []);
        if (request.Top is { } top)
        {
            return Whole(new SourceText("--top", top), tokens => calculus switch
                {
                    Calculus.Mcrl2 => new Mcrl2Parser(tokens, _specification).Process(1),
                    Calculus.Mucrl => new MucrlParser(tokens, _specification).Process(1),
                    _ => Call(tokens.Take()),
                });
        }

        if (_specification.Initial.Count > 0)
        {
            return _specification.Initial is [var only]
                ? only
                : throw new InputException(
                    DiagnosticCode.DuplicateName,
                    _specification.Initial[1].Place,
                    "this is a second 'init'"
                );
        }

        List<Token> plain =
        [
            .. _specification
                .Processes.Where(process => process.Parameters.Count == 0 && !process.Name.Text.EndsWith(')'))
                .Select(process => process.Name),
        ];
        var unused = plain.FindAll(name => !binder.Called.Contains(name.Text));
        return Call(
            plain.Find(name => name.Text is "main" or "Main")
                ?? (
                    unused is [var single]
                        ? single
                        : throw new InputException(
                            DiagnosticCode.BadCall,
                            (unused.Count > 0 ? unused : plain).FirstOrDefault()?.Place
                                ?? new SourceSpan(request.Files[0], 0, 0),
                            plain.Count == 0
                                ? "there is no process to start with"
                                : "it is not clear which process is the whole system",
                            plain.Count == 0
                                ? null
                                : $"choose one with --top: {string.Join(", ", (unused.Count > 0 ? unused : plain).Take(10).Select(name => name.Text))}"
                        )
                )
        );
    }
}
