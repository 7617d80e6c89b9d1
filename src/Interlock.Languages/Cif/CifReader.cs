using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Binding;
using Interlock.Languages.Cif.Syntax;
using Interlock.Languages.WordLevel.Events;

namespace Interlock.Languages.Cif;

/// <summary>The front end for the untimed part of CIF, the language of Eclipse ESCET.</summary>
internal sealed class CifReader(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    private readonly CifNames _names = new();
    private readonly TermLowering _terms = new(new Aig());

    private CifEvaluator Evaluator => field ??= new CifEvaluator(_names, _terms);

    /// <summary>Reads the files that some others import, and nothing more of them.</summary>
    public static void ReadImports(IReadOnlyList<SourceText> texts, SourceFiles files)
    {
        // The real reading reports the mistakes.
        DiagnosticBag unreported = new();
        unreported.Attempt(() => new CifImports(files, unreported).Join(texts));
    }

    /// <summary>The model, or null if the diagnostics hold errors.</summary>
    public CifModel? Read()
    {
        request.RefuseModalFormulas("a CIF model");
        request.RefuseOptions("CIF", top: true);
        var declarations = new CifImports(request.Includes, diagnostics).Join(request.Files);
        if (diagnostics.HasErrors)
        {
            return null;
        }

        SourceSpan start = new(request.Files[0], 0, 0);
        var root = _names.Declare("", new ComponentDeclaration(new CifName("", start), declarations), outer: null);
        var overrides = OverrideConstants(root);
        NetworkBinder binder = new(_names, Evaluator, diagnostics, budget);
        var network = binder.Bind(_names.ComponentsIn(root));
        if (diagnostics.HasErrors)
        {
            return null;
        }

        Evaluator.Marked = TermBuilder.All(network.Marked);
        var system = new EventLowering(network, _terms, start).Lower() with { Objection = binder.Objection };
        CifFormulas formulas = new(root, _names, Evaluator, _terms, system.Circuit);
        List<Property> given = [.. (request.Formulas ?? []).Select(formulas.Bind)];
        var properties = request.Formulas is null ? EventProperties.Of(system) : given;
        CircuitModel model = new(
            system.Circuit,
            request.SelectProperties(properties, property => property.Name, diagnostics),
            [],
            []
        );
        CifPrinter printer = new(Evaluator.Automata, Evaluator.Types.LiteralScopes, root);
        return new CifModel(request, model, network, EventProperties.AlsoRequiring(system, given), printer)
        {
            Writer = new SupervisorWriter(root, network, printer, overrides),
        };
    }

    /// <summary>Applies <c>-D</c>, and gives the new text for each expression that it replaces.</summary>
    private Dictionary<SourceSpan, string> OverrideConstants(CifScope root)
    {
        Dictionary<SourceSpan, string> replacements = [];
        foreach (var (name, text) in request.Definitions)
        {
            SourceSpan place = new(new SourceText("-D", $"{name}={text}"), 0, name.Length);
            var symbol = _names.Resolve(new CifName(name, place), root);
            if (
                symbol
                    is not DeclaredSymbol
                    {
                        Declaration: ValueDeclaration { IsConstant: true, Value: { } written }
                    } constant
                || constant.Scope.Root != root
            )
            {
                string message =
                    $"'{name}' is {symbol.Description}; -D sets the constants that lie outside definitions";
                throw new InputException(DiagnosticCode.BadCall, place, message);
            }

            var tokens = new CifLexer(new SourceText($"-D {name}", text)).Scan();
            Evaluator.Overrides[constant] = new CifExpressionParser(tokens).WholeText();
            replacements[written.Place] = $"({tokens.TextSince(0)})";
        }

        return replacements;
    }
}
