using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv.Elaboration;

/// <summary>
/// Puts the variables, assignments and conditions together. Only a <c>next</c> assignment belongs to a process;
/// everything else is in force at every step. A variable that no process assigns is free at every step.
/// </summary>
internal sealed class SmvCircuitBuilder(SmvElaborator model)
{
    private readonly Aig _graph = model.Graph;
    private readonly List<Rule> _initial = [];
    private readonly List<Rule> _everyStep = [];
    private readonly Dictionary<ProcessInstance, List<Rule>> _ownSteps = [];
    private readonly List<Literal> _invariants = [];
    private readonly List<Literal> _transitions = [];
    private readonly List<Literal> _domains = [];
    private readonly List<Literal> _justice = [];
    private readonly List<Compassion> _compassion = [];
    private readonly List<Constraint> _restrictionsAtStart = [];

    public Circuit Build()
    {
        var entities = model.Hierarchy.Top.Descendants();
        List<Variable> variables = [.. entities.OfType<Variable>()];
        List<ModuleInstance> processes =
        [
            .. entities.OfType<ModuleInstance>().Where(instance => instance.Process != instance.Parent?.Process),
        ];
        processes.ForEach(instance => _ownSteps[instance.Process] = []);
        variables.ForEach(variable => model.Diagnostics.Attempt(() => AddVariable(variable)));
        foreach (var placed in model.Hierarchy.Statements)
        {
            model.Budget.ThrowIfSpent();
            if (placed.Statement is ConstraintStatement condition)
            {
                model.Diagnostics.Attempt(() => AddCondition(condition, placed.Scope));
            }
        }

        _domains.Add(ExactlyOne(processes.ConvertAll(instance => instance.Process.Running)));
        RequireNoCycle(_initial, "init");
        return new Circuit
        {
            Graph = _graph,
            Latches =
            [
                .. variables
                    .Where(variable => variable.HasLatches)
                    .SelectMany(variable => variable.Bits)
                    .Select(bit => new Latch(bit)),
            ],
            Inputs =
            [
                .. variables
                    .Where(variable => variable.Kind == VariableKind.Input)
                    .SelectMany(variable => variable.Bits),
            ],
            Initial = [.. Constraints(_initial), .. _restrictionsAtStart],
            Processes = processes.ConvertAll(BuildProcess),
            Domains = _domains.FindAll(domain => domain != Literal.True),
            Justice = _justice,
            Compassion = _compassion,
            Signals = variables.ConvertAll(variable => new Signal(
                variable.Path,
                variable.Bits,
                variable.Type.Format,
                variable.Place
            )
            {
                Parse = variable.HasLatches || variable.Kind == VariableKind.Input ? variable.Type.Parse : null,
                Form = variable.Type.Form,
            }),
        };
    }

    private static IEnumerable<Constraint> Constraints(IEnumerable<Rule> rules) =>
        rules.Select(rule => rule.Constraint).Where(constraint => constraint.IsDefinition);

    private void AddVariable(Variable variable)
    {
        model.Evaluator.Read(variable, new Name(variable.Path, variable.Place));
        var bits = variable.Bits;
        if (variable.Kind == VariableKind.Input)
        {
            _everyStep.Add(RuleFor(variable, bits, null));
            _domains.Add(_everyStep[^1].Constraint.Holds);
        }

        if (!variable.HasLatches)
        {
            return;
        }

        var next = Array.ConvertAll(bits, bit => new Latch(bit).Next);
        _domains.AddRange(variable.Type.IsValid(_graph, bits), variable.Type.IsValid(_graph, next));
        if (variable.StateChoice is { } choice)
        {
            var now = RuleFor(variable, bits, choice);
            _initial.Add(now);
            _everyStep.Add(
                now with
                {
                    Constraint = new Constraint(model.NextState.Apply(now.Constraint.Holds), next),
                    Reads = now.Reads.ConvertAll(model.NextState.Apply),
                }
            );
            return;
        }

        model.Diagnostics.Attempt(() =>
            _initial.Add(
                RuleFor(
                    variable,
                    bits,
                    model.Assignments.Merge(
                        variable,
                        variable.Assignments.FindAll(assignment => assignment.Moment == AssignmentKind.Initial)
                    )
                )
            )
        );
        var byProcess = variable
            .Assignments.Where(assignment => assignment.Moment == AssignmentKind.Next)
            .GroupBy(assignment => assignment.Process)
            .ToList();
        foreach (var own in byProcess)
        {
            model.Diagnostics.Attempt(() =>
                _ownSteps[own.Key].Add(RuleFor(variable, next, model.Assignments.Merge(variable, [.. own])))
            );
        }

        if (byProcess.Count == 0 && variable.Kind == VariableKind.State)
        {
            _everyStep.Add(RuleFor(variable, next, null));
        }
    }

    private Rule RuleFor(Variable variable, Literal[] leaves, AssignedValue? value) =>
        value is null
            ? new Rule(variable, new Constraint(variable.Type.IsValid(_graph, leaves), leaves), [], variable.Place)
            : new Rule(variable, model.Assignments.Define(leaves, variable, value), [.. value.Reads], value.Place);

    private void AddCondition(ConstraintStatement condition, InstanceScope scope)
    {
        var forbidden = condition.Keyword switch
        {
            "TRANS" => LeafKinds.None,
            "INIT" or "INVAR" => LeafKinds.Step,
            _ => LeafKinds.Next,
        };
        var holds = condition.Operands.ConvertAll(operand =>
        {
            var literal = model.Faults.Capture(() => model.Evaluator.Condition(operand, scope), out var fault);
            model.Evaluator.Forbid(forbidden, [literal], operand, scope, condition.Keyword);
            model.Hazards.Add(fault);
            return literal;
        });
        switch (condition.Keyword)
        {
            case "INIT" or "INVAR":
                _restrictionsAtStart.AddRange(_graph.Conjuncts(holds[0]).Select(Constraint.Restriction));
                _invariants.AddRange(condition.Keyword == "INVAR" ? _graph.Conjuncts(holds[0]) : []);
                break;
            case "TRANS":
                _transitions.AddRange(_graph.Conjuncts(holds[0]));
                break;
            case "COMPASSION":
                _compassion.Add(new Compassion(holds[0], holds[1]));
                break;
            default:
                _justice.Add(holds[0]);
                break;
        }
    }

    private Literal ExactlyOne(List<Literal> flags)
    {
        Literal none = Literal.True,
            one = Literal.False;
        foreach (var flag in flags)
        {
            (none, one) = (_graph.And(none, !flag), _graph.Ite(flag, none, one));
        }

        return one;
    }

    private CircuitProcess BuildProcess(ModuleInstance instance)
    {
        model.Budget.ThrowIfSpent();
        List<Rule> rules = [.. _ownSteps[instance.Process], .. _everyStep];
        List<Latch> writes =
        [
            .. rules
                .Where(rule => rule.Variable.HasLatches)
                .SelectMany(rule => rule.Constraint.Defines)
                .Select(_graph.LatchOf),
        ];
        var own = Substitution.ForProcess(_graph, instance.Process.Running, writes);
        RequireNoCycle(rules, "next");

        // An invariant on variables that the process leaves alone stays true by itself.
        var restrictions = _invariants
            .Select(invariant => own.Apply(model.NextState.Apply(invariant)))
            .Except(_invariants)
            .Concat(_transitions.Select(own.Apply));
        return new CircuitProcess(
            instance.Path.Length > 0 ? instance.Path : instance.Module.Name.Text,
            instance.Process.Running,
            writes,
            [
                .. Constraints(rules).Select(own.Apply),
                .. restrictions.SelectMany(_graph.Conjuncts).Select(Constraint.Restriction),
            ]
        );
    }

    /// <summary>Equations that depend on one another may have no solution, which would look like a dead end.</summary>
    private void RequireNoCycle(List<Rule> rules, string moment)
    {
        var kind = moment == "next" ? LeafKinds.Next : LeafKinds.Current;
        Dictionary<int, Rule> definedBy = [];
        rules.ForEach(rule => rule.Constraint.Defines.ToList().ForEach(leaf => definedBy[leaf.Node] = rule));
        HashSet<Variable> finished = [];
        List<Variable> path = [];
        void Visit(Rule rule)
        {
            InputException.ThrowIfTooDeep(rule.Place);
            if (!finished.Add(rule.Variable))
            {
                if (path.IndexOf(rule.Variable) is >= 0 and int start)
                {
                    string cycle = string.Join(
                        " -> ",
                        path[start..].Append(rule.Variable).Take(12).Select(variable => variable.Path)
                    );
                    model.Diagnostics.Error(
                        DiagnosticCode.Circular,
                        rule.Place,
                        $"{moment}({rule.Variable.Path}) depends on itself: {cycle}"
                    );
                }

                return;
            }

            path.Add(rule.Variable);
            foreach (var leaf in _graph.Support(rule.Reads.Where(literal => _graph.Reads(literal, kind))))
            {
                if (_graph.Reads(leaf, kind) && definedBy.TryGetValue(leaf.Node, out var needed))
                {
                    Visit(needed);
                }
            }

            path.RemoveAt(path.Count - 1);
        }

        rules.ForEach(Visit);
    }

    /// <summary>The constraint that gives a variable its value, and what that value is computed from.</summary>
    private sealed record Rule(Variable Variable, Constraint Constraint, List<Literal> Reads, SourceSpan Place);
}
