using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>
/// Turns syntax into a program, and holds what the other binders share. A name is known from its declaration on.
/// Proctypes and mtype constants are known everywhere, and claims see everything.
/// </summary>
internal sealed class ProgramBinder(HashSet<string> referencedLabels, DiagnosticBag diagnostics, Budget budget)
{
    private readonly List<Action> _deferredChecks = [];

    private enum BindingPhase
    {
        Constants,
        System,
        Claims,
    }

    public PromelaProgram Program { get; } = new();

    public BlockScope Globals { get; } = new(outer: null, process: null);

    public VariableAllocator Allocator => field ??= new VariableAllocator(this);

    /// <summary>The constants of all mtypes.</summary>
    public Dictionary<string, int> Constants { get; } = [];

    /// <summary>The labels that some remote reference names.</summary>
    public HashSet<string> ReferencedLabels => referencedLabels;

    public DiagnosticBag Diagnostics => diagnostics;

    public Budget Budget => budget;

    public void Bind(List<TopLevelItem> items)
    {
        foreach (var proctype in items.OfType<Proctype>())
        {
            DeclareProcessType(proctype);
        }

        foreach (var item in items.OrderBy(PhaseOf))
        {
            diagnostics.Attempt(() => BindItem(item));
        }
    }

    /// <summary>Puts off a check that needs all the processes.</summary>
    public void Defer(Action check) => _deferredChecks.Add(check);

    public void RunDeferredChecks()
    {
        foreach (var check in _deferredChecks)
        {
            diagnostics.Attempt(check);
        }
    }

    public ProcessType ProcessNamed(Token name) =>
        Program.ProcessTypes.FirstOrDefault(type => type.Name == name.Text)
        ?? throw new InputException(
            DiagnosticCode.UnknownName,
            name.Place,
            $"there is no proctype '{name.Text}'",
            Spelling.Suggest(name.Text, Program.ProcessTypes.Select(type => type.Name))
        );

    private static BindingPhase PhaseOf(TopLevelItem item) =>
        item switch
        {
            MessageTypes => BindingPhase.Constants,
            Proctype { Kind: not ProctypeKind.Process } => BindingPhase.Claims,
            _ => BindingPhase.System,
        };

    private void DeclareProcessType(Proctype syntax)
    {
        var name = syntax.Name;
        if (Program.Types.Exists(type => type.Name == name.Text))
        {
            diagnostics.Error(DiagnosticCode.DuplicateName, name.Place, $"'{name.Text}' is defined twice");
        }

        Program.Types.Add(new ProcessType(Program.Types.Count, syntax));
    }

    private void BindItem(TopLevelItem item)
    {
        switch (item)
        {
            case MessageTypes constants:
                Allocator.DeclareConstants(constants);
                break;
            case Typedef typedef:
                Allocator.DeclareStructure(typedef, Globals);
                break;
            case Declaration declaration:
                foreach (var declarator in declaration.Declarators)
                {
                    diagnostics.Attempt(() => DeclareGlobal(declaration, declarator));
                }

                break;
            case Proctype syntax:
                BindProcessType(Program.Types.Find(type => ReferenceEquals(type.Syntax, syntax))!);
                break;
            default:
                // An LTL formula is bound later, as a property.
                break;
        }
    }

    private void DeclareGlobal(Declaration declaration, Declarator declarator)
    {
        var declared = Allocator.DeclareVariable(declaration, declarator, Globals);
        Program.Globals.Initializers.AddRange(declared.Initializers);
    }

    private void BindProcessType(ProcessType type)
    {
        var syntax = type.Syntax;
        BlockScope scope = new(Globals, type);
        foreach (var declaration in syntax.Parameters)
        {
            foreach (var declarator in declaration.Declarators)
            {
                type.Parameters.AddRange(DeclareParameter(declaration, declarator, scope));
            }
        }

        TermBinder terms = new(this, scope);
        type.Priority = terms.BindPriority(syntax.Priority);
        type.Provided = syntax.Provided is null ? null : terms.Bind(syntax.Provided);
        if (syntax.Active is not null)
        {
            int freePids = PromelaProgram.MostProcesses - Program.Active.Count;
            int instances = terms.BindConstant(syntax.Active, 0, freePids, "the number of processes");
            Program.Active.AddRange(Enumerable.Repeat(type, instances));
        }

        new FlowBuilder(this, type).Build(scope);
    }

    /// <summary>Declares a parameter, and gives the scalars that take its arguments.</summary>
    private IEnumerable<Load> DeclareParameter(Declaration declaration, Declarator declarator, BlockScope scope)
    {
        if (declarator is not { Length: null, Values: [], Channel: null })
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                declarator.Name.Place,
                "a parameter cannot be an array, or have a first value",
                "wrap an array in a typedef"
            );
        }

        var variable = Allocator.DeclareVariable(declaration, declarator, scope).Variable;

        // The argument may name any channel, whatever a typedef says of its fields.
        variable.Channels.Clear();
        return variable.Type.Cells().Select(cell => new Load(variable, variable.Offset + cell.Offset, [], cell.Type));
    }
}
