using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Turns expressions into terms, by resolving their names in one scope.</summary>
/// <param name="binder">The binder of the program.</param>
/// <param name="scope">The variables that are known.</param>
/// <param name="mayRun">Whether the expressions may start a process.</param>
internal sealed class TermBinder(ProgramBinder binder, BlockScope scope, bool mayRun = false)
{
    private const int DefaultPriority = 1;

    private PromelaProgram Program => binder.Program;

    public PromelaTerm Bind(Expression expression)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        switch (expression)
        {
            case NumberExpression number:
                return new Constant(number.Value);
            case ReferenceExpression { Index: null, Field: null } name when !IsVariable(name):
                return BindPredefinedOrConstant(name.Name);
            case ReferenceExpression reference:
                return BindScalar(reference);
            case Unary { Operator: "!" } not:
                return TermFactory.Not(Bind(not.Operand));
            case Unary { Operator: "-" } minus:
                return TermFactory.Binary("-", new Constant(0), Bind(minus.Operand));
            case Unary { Operator: "~" } complement:
                return TermFactory.Binary("^", Bind(complement.Operand), new Constant(-1));
            case Binary { Operator: not ("U" or "V" or "W") } binary:
                return TermFactory.Binary(binary.Operator, Bind(binary.Left), Bind(binary.Right));
            case Conditional choice:
                return TermFactory.Conditional(Bind(choice.Condition), Bind(choice.Then), Bind(choice.Otherwise));
            case Call call:
                return BindCall(call);
            case Poll poll:
                return new PollTerm(BindChannel(poll.Channel), BindPattern(poll.Arguments, poll.IsRandom));
            case Run run:
                return BindRun(run);
            case Remote remote:
                return BindRemote(remote);
            default:
                throw new InputException(
                    DiagnosticCode.Misplaced,
                    expression.Place,
                    "a temporal formula has no value to compute with",
                    "put parentheses round the comparison"
                );
        }
    }

    /// <summary>The value of a constant expression in a range. The description names it in errors.</summary>
    public int BindConstant(Expression expression, int least, int most, string description)
    {
        if (Bind(expression) is not Constant { Value: var value })
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                $"{description} must be a constant"
            );
        }

        if (value < least || value > most)
        {
            throw new InputException(
                DiagnosticCode.OutOfRange,
                expression.Place,
                $"{description} must be from {least} to {most:N0}, not {value}"
            );
        }

        return value;
    }

    /// <summary>The value of a <c>priority</c> clause, which may be absent.</summary>
    public int BindPriority(Expression? priority)
    {
        if (priority is null)
        {
            return DefaultPriority;
        }

        Program.UsesPriorities = true;
        return BindConstant(priority, 1, byte.MaxValue, "a priority");
    }

    /// <summary>The left side of an assignment.</summary>
    public Load BindTarget(ReferenceExpression reference)
    {
        if (IsVariable(reference))
        {
            return BindScalar(reference);
        }

        // This throws for a name that is unknown, which has a better message.
        BindPredefinedOrConstant(reference.Name);
        throw new InputException(
            DiagnosticCode.BadAssignment,
            reference.Place,
            $"'{reference.Name.Text}' cannot be assigned"
        );
    }

    public Load BindChannel(Expression expression)
    {
        if (Bind(expression) is not Load load || load.Type != Scalar.Channel)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                $"'{expression.CanonicalText}' is not a channel"
            );
        }

        return load;
    }

    /// <summary>The values of a send or a <c>run</c>, with each structure spread into its scalars.</summary>
    public List<PromelaTerm> BindArguments(IEnumerable<Expression> arguments)
    {
        List<PromelaTerm> values = [];
        foreach (var argument in arguments)
        {
            if (TryBindStructure(argument) is { } scalars)
            {
                values.AddRange(scalars);
            }
            else
            {
                values.Add(Bind(argument));
            }
        }

        return values;
    }

    /// <summary>The fields of a receive or a poll, with each structure spread into its scalars.</summary>
    public ReceivePattern BindPattern(List<Expression> arguments, bool isRandom)
    {
        List<PromelaTerm?> matches = [];
        List<Load?> targets = [];
        foreach (var argument in arguments)
        {
            if (argument is ReferenceExpression { Name.Text: not "_" } reference && IsVariable(reference))
            {
                foreach (var target in TryBindStructure(reference) ?? [BindScalar(reference)])
                {
                    matches.Add(null);
                    targets.Add(target);
                }
            }
            else
            {
                matches.Add(BindMatch(argument));
                targets.Add(null);
            }
        }

        return new ReceivePattern(matches, targets, isRandom);
    }

    /// <summary>The part of a variable that a reference means.</summary>
    public VariablePart Locate(ReferenceExpression reference) =>
        Locate(reference, scope.Find(reference.Name.Text) ?? throw Undeclared(reference.Name));

    /// <summary>As in Spin, an array's name alone means its first element.</summary>
    private static Load ScalarAt(VariablePart part, ReferenceExpression reference)
    {
        if (part.Type.ElementOrSelf is not Scalar scalar)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                reference.Place,
                $"'{reference.CanonicalText}' is a structure",
                "name one of its fields"
            );
        }

        return new Load(part.Variable, part.Offset, part.Indices, scalar);
    }

    private static VariablePart SelectElement(VariablePart part, Token name, PromelaTerm index)
    {
        if (part.Type is not ArrayType array)
        {
            // As in Spin, what is no array may be written as its element 0.
            if (index is Constant { Value: 0 })
            {
                return part;
            }

            throw new InputException(DiagnosticCode.TypeMismatch, name.Place, $"'{name.Text}' is not an array");
        }

        int stride = array.Element.Bytes;
        if (index is Constant known && known.Value >= 0 && known.Value < array.Length)
        {
            return part with { Offset = part.Offset + (known.Value * stride), Type = array.Element };
        }

        // A constant that is out of bounds stays an index, so that it fails only if it is evaluated.
        CheckedIndex subscript = new(index, array.Length, stride, name.Text);
        return part with { Indices = [.. part.Indices, subscript], Type = array.Element };
    }

    private static VariablePart SelectField(VariablePart part, Token owner, Token name)
    {
        var fields = part.Type.ElementOrSelf is StructType structure ? structure.Fields : [];
        var field = fields.Find(candidate => candidate.Name == name.Text);
        if (field is null)
        {
            throw new InputException(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{owner.Text}' has no field '{name.Text}'",
                Spelling.Suggest(name.Text, fields.Select(candidate => candidate.Name))
            );
        }

        return part with
        {
            Offset = part.Offset + field.Offset,
            Type = field.Type,
        };
    }

    private static InputException NoSuchMember(ProcessType type, string kind, Token name, IEnumerable<string> known) =>
        new(
            DiagnosticCode.UnknownName,
            name.Place,
            $"'{type.Name}' has no {kind} '{name.Text}'",
            Spelling.Suggest(name.Text, known)
        );

    private bool IsVariable(ReferenceExpression reference) => scope.Find(reference.Name.Text) is not null;

    private Load BindScalar(ReferenceExpression reference) => ScalarAt(Locate(reference), reference);

    private VariablePart Locate(ReferenceExpression reference, PromelaVariable variable)
    {
        VariablePart part = new(variable, variable.Offset, [], variable.Type);
        for (var selector = reference; selector is not null; selector = selector.Field)
        {
            if (selector.Index is not null)
            {
                part = SelectElement(part, selector.Name, Bind(selector.Index));
            }

            if (selector.Field is not null)
            {
                part = SelectField(part, selector.Name, selector.Field.Name);
            }
        }

        return part;
    }

    /// <summary>The scalars of a structure; null if the expression names none.</summary>
    private List<Load>? TryBindStructure(Expression expression)
    {
        if (expression is not ReferenceExpression reference || !IsVariable(reference))
        {
            return null;
        }

        var part = Locate(reference);
        if (part.Type is not StructType)
        {
            return null;
        }

        var cells = part.Type.Cells();
        return [.. cells.Select(cell => new Load(part.Variable, part.Offset + cell.Offset, part.Indices, cell.Type))];
    }

    /// <summary>The value that a field of a message must have; null for <c>_</c>, which takes any.</summary>
    private PromelaTerm? BindMatch(Expression argument)
    {
        if (argument is ReferenceExpression { Name.Text: "_" })
        {
            return null;
        }

        if (argument is Call { Function: "eval" } eval)
        {
            return Bind(eval.Arguments[0]);
        }

        if (Bind(argument) is not Constant constant)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                argument.Place,
                "a receive takes variables and constants",
                $"to match a value, write eval({argument.CanonicalText})"
            );
        }

        return constant;
    }

    private InputException Undeclared(Token name) =>
        new(
            DiagnosticCode.UnknownName,
            name.Place,
            $"'{name.Text}' is not declared",
            Spelling.Suggest(name.Text, [.. scope.Names, .. binder.Constants.Keys, .. PromelaTokens.Keywords])
        );

    private PromelaTerm BindPredefinedOrConstant(Token name)
    {
        Program.UsesTimeout |= name.Text == "timeout";
        Program.UsesPriorities |= name.Text == "_priority";
        switch (name.Text)
        {
            case "_pid" or "_priority" when scope.Process?.Kind != ProctypeKind.Process:
                throw new InputException(
                    DiagnosticCode.Misplaced,
                    name.Place,
                    $"'{name.Text}' belongs inside a process"
                );
            case "_pid":
                return new OperatorTerm(PromelaOperator.Pid);
            case "_priority":
                return new OperatorTerm(PromelaOperator.PriorityOf, new OperatorTerm(PromelaOperator.Pid));
            case "_nr_pr":
                return Program.ProcessCount;
            case "_last":
                // It tells more states apart, so it is in the state only if the model reads it.
                return Program.LastMover ??= Program.AddPredefinedByte("_last");
            case "timeout":
                return new OperatorTerm(PromelaOperator.Timeout);
            case "np_":
                Constant progress = new((int)LocationRoles.Progress);
                return TermFactory.Not(new OperatorTerm(PromelaOperator.AnyProcessAt, progress));
            case "_":
                throw new InputException(DiagnosticCode.Misplaced, name.Place, "'_' can be written, but not read");
            case var text when binder.Constants.TryGetValue(text, out int value):
                return new Constant(value);
            default:
                throw Undeclared(name);
        }
    }

    private PromelaTerm BindCall(Call call)
    {
        var argument = call.Arguments[0];
        PromelaTerm Length() => new OperatorTerm(PromelaOperator.Length, BindChannel(argument));
        PromelaTerm IsFull() => new OperatorTerm(PromelaOperator.IsFull, BindChannel(argument));
        InputException Misplaced(string message) => new(DiagnosticCode.Misplaced, call.Place, message);

        Program.UsesPriorities |= call.Function == "get_priority";
        return call.Function switch
        {
            "len" => Length(),
            "empty" => TermFactory.Not(Length()),
            "nempty" => TermFactory.Binary(">", Length(), new Constant(0)),
            "full" => IsFull(),
            "nfull" => TermFactory.Not(IsFull()),
            "enabled" => new OperatorTerm(PromelaOperator.Enabled, Bind(argument)),
            "get_priority" => new OperatorTerm(PromelaOperator.PriorityOf, Bind(argument)),
            "pc_value" => throw new InputException(
                DiagnosticCode.Unsupported,
                call.Place,
                "'pc_value' gives Spin's own numbering of statements, and is not supported",
                "use a label, as in P[pid]@label"
            ),
            "eval" => throw Misplaced("'eval' belongs in a receive"),
            _ => throw Misplaced($"'{call.Function}' is a statement, and has no value"),
        };
    }

    private Spawn BindRun(Run run)
    {
        if (!mayRun)
        {
            throw new InputException(
                DiagnosticCode.Misplaced,
                run.Place,
                "'run' cannot stand here",
                "use it as a statement, or assign its value to a variable"
            );
        }

        var type = binder.ProcessNamed(run.Process);
        var arguments = BindArguments(run.Arguments);

        // The proctype may come later in the text, so that its parameters are not yet known.
        binder.Defer(() => CheckArgumentCount(run, type, arguments.Count));
        return new Spawn(type, arguments, new Constant(BindPriority(run.Priority)));
    }

    private static void CheckArgumentCount(Run run, ProcessType type, int given)
    {
        if (given != type.Parameters.Count)
        {
            throw new InputException(
                DiagnosticCode.TypeMismatch,
                run.Place,
                $"'{type.Name}' takes {type.Parameters.Count} value(s), not {given}"
            );
        }
    }

    private PromelaTerm BindRemote(Remote remote)
    {
        var type = binder.ProcessNamed(remote.Process);
        var name = remote.Member.Name;
        var pid = remote.Pid is null
            ? new OperatorTerm(PromelaOperator.FirstPid, new Constant(type.Number))
            : Bind(remote.Pid);
        if (remote.IsLabel)
        {
            binder.Defer(() => CheckRemoteLabel(remote, type));
            return new AtLabel(pid, type, name.Text);
        }

        var locals = type.Memory.Variables;
        var variable = locals.Find(local => local.Name == name.Text);
        if (variable is null)
        {
            throw NoSuchMember(type, "variable", name, locals.Select(local => local.Name));
        }

        return new RemoteLoad(pid, type, ScalarAt(Locate(remote.Member, variable), remote.Member));
    }

    private void CheckRemoteLabel(Remote remote, ProcessType type)
    {
        var name = remote.Member.Name;
        if (!type.Labels.TryGetValue(name.Text, out var locations))
        {
            throw NoSuchMember(type, "label", name, type.Labels.Keys);
        }

        if (locations.Count == 0)
        {
            binder.Diagnostics.Warn(
                DiagnosticCode.Label,
                remote.Place,
                $"'{remote.CanonicalText}' is never true: the process never rests at this label",
                "a label on the first statement of an option or a block belongs before the 'if', the 'do' or the block"
            );
        }
    }
}

/// <summary>A variable, an element or a field: at a fixed offset, plus indices that only a run can evaluate.</summary>
internal sealed record VariablePart(PromelaVariable Variable, int Offset, List<CheckedIndex> Indices, PromelaType Type);
