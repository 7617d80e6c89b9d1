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

/// <summary>
/// The front end for mCRL2, µCRL and CCS. Each language has its own parser, and all that follows is shared: declaring
/// the data, resolving the names in the processes, and reading the formulas.
/// </summary>
internal sealed class AlgebraReader(Calculus calculus, ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    /// <summary>The most processes that a hint offers for <c>--top</c>.</summary>
    private const int MostSuggestedProcesses = 10;

    private readonly AlgebraSpecification _specification = new();

    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public ActionModel? Read()
    {
        request.RefuseOptions(
            "process algebra",
            top: false,
            PropertyKind.Ctl,
            PropertyKind.Ltl,
            PropertyKind.Invariant
        );
        foreach (var file in request.Files)
        {
            ParseFile(file);
        }

        var definitions = ParseDefinitions();
        Signature signature = new(calculus);
        signature.Rewriter.Budget = budget;
        ProcessBinder binder = new(signature, diagnostics);
        ProcessExpr? initial = null;
        List<ActionRule> communications = [];
        List<ModalProperty> formulas = [];
        RunPhase(() => signature.Declare(_specification, definitions, diagnostics));
        RunPhase(() => binder.Define(_specification.Processes));
        RunPhase(() => initial = binder.Bind(FindTopProcess(binder), new DataScope(binder.Frame)));
        RunPhase(() => communications = _specification.Communications.ConvertAll(binder.RuleOf));
        RunPhase(() => TimeLocks.RefuseIfNoticeable(_specification.Processes, FindTopProcess(binder)));
        RunPhase(() => formulas = FormulaReader.Read(request, signature, calculus, diagnostics));
        if (diagnostics.HasErrors)
        {
            return null;
        }

        // Declaring the data has taken out each definition that it used.
        WarnOfUnusedDefinitions(definitions.Keys, signature);

        ParallelComposition composition = new(signature.Rewriter, signature.HasMultiActions ? null : communications);
        OperationalSemantics semantics = new(signature, binder.Frame, composition, calculus);
        ActionSpace NewSpace(SpaceRequest spaceRequest, Budget limits) =>
            signature.Exclusively(limits, () => new NetworkSpace(semantics, initial!, spaceRequest, limits));

        return new ActionModel(NewSpace, request.DefaultActionProperties(diagnostics)) { Formulas = formulas };
    }

    private static InvocationSyntax CallOf(Token name) => new(name.Place, name, []);

    /// <summary>Each phase relies on those before it, so none runs after an error.</summary>
    private void RunPhase(Action phase)
    {
        if (!diagnostics.HasErrors)
        {
            diagnostics.Attempt(phase);
        }
    }

    private void ParseFile(SourceText file)
    {
        var tokens = AlgebraScanner.Scan(file, calculus);
        switch (calculus)
        {
            case Calculus.Mcrl2:
                new Mcrl2Parser(tokens, _specification).Parse(diagnostics);
                break;
            case Calculus.Mucrl:
                new MucrlParser(tokens, _specification).Parse(diagnostics);
                break;
            default:
                new CcsParser(tokens, _specification).Parse(diagnostics);
                break;
        }
    }

    /// <summary>The values that <c>-D</c> gives to constants.</summary>
    private Dictionary<string, DataSyntax> ParseDefinitions()
    {
        Dictionary<string, DataSyntax> definitions = [];
        foreach (var (name, value) in request.Definitions)
        {
            definitions[name] = ParseOption($"-D {name}", value, tokens => new DataParser(tokens).ParseExpression());
        }

        return definitions;
    }

    /// <summary>Parses the value of a command-line option, of which nothing may be left over.</summary>
    private T ParseOption<T>(string option, string value, Func<TokenStream, T> parse)
    {
        var tokens = AlgebraScanner.Scan(new SourceText(option, value), calculus);
        var parsed = parse(tokens);
        if (!tokens.AtEnd)
        {
            throw tokens.Unexpected("the end");
        }

        return parsed;
    }

    private void WarnOfUnusedDefinitions(IEnumerable<string> names, Signature signature)
    {
        foreach (string name in names)
        {
            diagnostics.Warn(
                DiagnosticCode.UnusedDefinition,
                place: null,
                $"-D {name} has no effect: the model has no constant '{name}'",
                Spelling.Suggest(name, signature.FunctionNames)
            );
        }
    }

    /// <summary>The whole system: what <c>--top</c> says, or else what <c>init</c> says, or else a guess.</summary>
    private ProcessSyntax FindTopProcess(ProcessBinder binder)
    {
        if (request.Top is { } top)
        {
            return ParseOption("--top", top, ParseTopProcess);
        }

        if (_specification.Initial is [_, var second, ..])
        {
            throw new InputException(DiagnosticCode.DuplicateName, second.Place, "this is a second 'init'");
        }

        return _specification.Initial is [var initial] ? initial : CallOf(InferTopProcess(binder));
    }

    private ProcessSyntax ParseTopProcess(TokenStream tokens) =>
        calculus switch
        {
            Calculus.Mcrl2 => new Mcrl2Parser(tokens, _specification).ParseProcess(),
            Calculus.Mucrl => new MucrlParser(tokens, _specification).ParseProcess(),
            _ => CallOf(tokens.Take()),
        };

    /// <summary>Of the processes with no parameters, that named <c>main</c>, or the only one that none calls.</summary>
    private Token InferTopProcess(ProcessBinder binder)
    {
        // An instance of a CCS agent has its arguments in its name.
        var parameterless = _specification
            .Processes.Where(process => process.Parameters.Count == 0 && !process.Name.Text.EndsWith(')'))
            .Select(process => process.Name)
            .ToList();
        if (parameterless.Count == 0)
        {
            SourceSpan startOfModel = new(request.Files[0], 0, 0);
            throw new InputException(DiagnosticCode.BadCall, startOfModel, "there is no process to start with");
        }

        if (parameterless.Find(name => name.Text is "main" or "Main") is { } main)
        {
            return main;
        }

        var uncalled = parameterless.FindAll(name => !binder.Called.Contains(name.Text));
        if (uncalled is [var only])
        {
            return only;
        }

        var candidates = uncalled.Count > 0 ? uncalled : parameterless;
        var suggestions = candidates.Take(MostSuggestedProcesses).Select(name => name.Text);
        throw new InputException(
            DiagnosticCode.BadCall,
            candidates[0].Place,
            "it is not clear which process is the whole system",
            $"choose one with --top: {string.Join(", ", suggestions)}"
        );
    }
}
