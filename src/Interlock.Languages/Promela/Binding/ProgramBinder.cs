using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Turns syntax into a program. A name is known from its declaration on; proctypes are known everywhere, and claims see everything.</summary>
internal sealed class ProgramBinder
{
    private readonly List<Action> _afterwards = [];

    public ProgramBinder(HashSet<string> watchedLabels, DiagnosticBag diagnostics, Budget budget)
    {
        (WatchedLabels, Diagnostics, Budget) = (watchedLabels, diagnostics, budget);
        Declarer = new VariableAllocator(this);
    }

    public PromelaProgram Program { get; } = new();

    public BlockScope Globals { get; } = new(null, null);

    public VariableAllocator Declarer { get; }

    /// <summary>The constants of all mtypes.</summary>
    public Dictionary<string, int> Constants { get; } = [];

    public HashSet<string> WatchedLabels { get; }

    public DiagnosticBag Diagnostics { get; }

    public Budget Budget { get; }

    public void Bind(List<TopLevelItem> units)
    {
        foreach (var syntax in units.OfType<Proctype>())
        {
            if (Program.Types.Exists(type => type.Name == syntax.Name.Text))
            {
                Diagnostics.Error(
                    DiagnosticCode.DuplicateName,
                    syntax.Name.Place,
                    $"'{syntax.Name.Text}' is defined twice"
                );
            }

            Program.Types.Add(new ProcessType(Program.Types.Count, syntax));
        }

        // Spin's constants are known before their declaration too.
        foreach (
            var unit in units.OrderBy(unit =>
                unit is MessageTypes ? 0
                : unit is Proctype { Kind: not ProctypeKind.Process } ? 2
                : 1
            )
        )
        {
            Diagnostics.Attempt(() => Bind(unit));
        }
    }

    /// <summary>Puts off a check that needs all the processes.</summary>
    public void Afterwards(Action check) => _afterwards.Add(check);

    public void Finish() => _afterwards.ForEach(Diagnostics.Attempt);

    public ProcessType ProcessNamed(Token name) =>
        Program.ProcessTypes.FirstOrDefault(type => type.Name == name.Text)
        ?? throw new InputException(
            DiagnosticCode.UnknownName,
            name.Place,
            $"there is no proctype '{name.Text}'",
            Spelling.Suggest(name.Text, Program.ProcessTypes.Select(type => type.Name))
        );

    public Load LastMover() =>
        Program.LastMover ??= new Load(
            new Variable("_last", Scalar.Byte, Program.Globals, Program.Globals.Bytes, default),
            Program.Globals.Bytes++,
            [],
            Scalar.Byte
        );

    private void Bind(TopLevelItem unit)
    {
        switch (unit)
        {
            case MessageTypes constants:
                Declarer.Declare(constants);
                break;
            case Typedef typedef:
                Declarer.Declare(typedef, Globals);
                break;
            case Declaration declaration:
                declaration.Names.ForEach(name =>
                    Diagnostics.Attempt(() =>
                        Program.Globals.Initializers.AddRange(Declarer.Declare(declaration, name, Globals).Initializers)
                    )
                );
                break;
            case Proctype syntax:
                Bind(Program.Types.Find(type => ReferenceEquals(type.Syntax, syntax))!);
                break;
            default:
                break;
        }
    }

    private void Bind(ProcessType type)
    {
        var (syntax, scope) = (type.Syntax, new BlockScope(Globals, type));
        foreach (
            var (declaration, name) in syntax.Parameters.SelectMany(declaration =>
                declaration.Names.Select(name => (declaration, name))
            )
        )
        {
            var variable = name is { Length: null, Values: [], Channel: null }
                ? Declarer.Declare(declaration, name, scope).Variable
                : throw new InputException(
                    DiagnosticCode.Misplaced,
                    name.Name.Place,
                    "a parameter cannot be an array, or have a first value",
                    "wrap an array in a typedef"
                );
            variable.Channels.Clear();
            type.Parameters.AddRange(
                variable.Type.Cells().Select(cell => new Load(variable, variable.Offset + cell.Offset, [], cell.Type))
            );
        }

        var terms = new TermBinder(this, scope);
        Program.UsesPriorities |= syntax.Priority is not null;
        type.Priority = syntax.Priority is null ? 1 : terms.Constant(syntax.Priority, 1, 255, "a priority");
        type.Provided = syntax.Provided is null ? null : terms.Bind(syntax.Provided);
        int room = PromelaProgram.MostProcesses - Program.Active.Count;
        Program.Active.AddRange(
            Enumerable.Repeat(
                type,
                syntax.Active is null ? 0 : terms.Constant(syntax.Active, 0, room, "the number of processes")
            )
        );
        new FlowBuilder(this, type).Build(scope);
    }
}
