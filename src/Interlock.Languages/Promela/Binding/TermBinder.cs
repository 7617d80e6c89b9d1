using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Languages.Promela.Binding;

/// <summary>Resolves the names in expressions, and folds constants.</summary>
internal sealed class TermBinder(ProgramBinder binder, BlockScope scope, bool mayRun = false)
{
    private PromelaProgram Program => binder.Program;

    public static Term Make(TermOperator op, params Term[] operands) =>
        (op, operands) switch
        {
            (TermOperator.Not, [Constant a]) => new Constant(a.Value == 0 ? 1 : 0),
            (TermOperator.And, [Constant a, var b]) => a.Value == 0
                ? a
                : Make(TermOperator.Not, Make(TermOperator.Not, b)),
            (TermOperator.Or, [Constant a, var b]) => a.Value != 0
                ? new Constant(1)
                : Make(TermOperator.Not, Make(TermOperator.Not, b)),
            (TermOperator.Choose, [Constant a, var b, var c]) => a.Value != 0 ? b : c,
            (>= TermOperator.Add and <= TermOperator.Greater, [Constant a, Constant b])
                when Operation.Apply(op, a.Value, b.Value) is int value => new Constant(value),
            _ => new Operation(op, operands),
        };

    public Term Bind(Expression expression)
    {
        InputException.ThrowIfTooDeep(expression.Place);
        return expression switch
        {
            Number number => new Constant(number.Value),
            Reference { Index: null, Field: null } name when scope.Find(name.Name.Text) is null => Predefined(
                name.Name
            ),
            Reference reference => Scalar(reference),
            Unary { Operator: "!" } not => Make(TermOperator.Not, Bind(not.Operand)),
            Unary { Operator: "-" } minus => Make(TermOperator.Subtract, new Constant(0), Bind(minus.Operand)),
            Unary { Operator: "~" } complement => Make(TermOperator.BitXor, Bind(complement.Operand), new Constant(-1)),
            Binary { Operator: not ("U" or "V" or "W") } binary => Combine(
                binary.Operator,
                Bind(binary.Left),
                Bind(binary.Right)
            ),
            Conditional choice => Make(
                TermOperator.Choose,
                Bind(choice.Condition),
                Bind(choice.Then),
                Bind(choice.Otherwise)
            ),
            Call call => Function(call),
            Poll poll => new PollTerm(Channel(poll.Channel), Pattern(poll.Arguments, poll.IsRandom)),
            Run run => Spawn(run),
            Remote remote => Remote(remote),
            _ => throw new InputException(
                DiagnosticCode.Misplaced,
                expression.Place,
                "a temporal formula has no value to compute with",
                "put parentheses round the comparison"
            ),
        };
    }

    public int Constant(Expression expression, int least, int most, string what) =>
        Bind(expression) switch
        {
            Constant { Value: var value } when value >= least && value <= most => value,
            Constant { Value: var value } => throw new InputException(
                DiagnosticCode.OutOfRange,
                expression.Place,
                $"{what} must be from {least} to {most:N0}, not {value}"
            ),
            _ => throw new InputException(DiagnosticCode.TypeMismatch, expression.Place, $"{what} must be a constant"),
        };

    public Load Scalar(Reference reference) => Scalar(Locate(reference), reference);

    public Load Target(Reference reference) =>
        scope.Find(reference.Name.Text) is null && Predefined(reference.Name) is not null
            ? throw new InputException(
                DiagnosticCode.BadAssignment,
                reference.Place,
                $"'{reference.Name.Text}' cannot be assigned"
            )
            : Scalar(reference);

    public Load Channel(Expression expression) =>
        Bind(expression) is Load load && load.Type == Semantics.Scalar.Channel
            ? load
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                expression.Place,
                $"'{expression.Spelt}' is not a channel"
            );

    /// <summary>Arguments, with each structure spread into its scalars.</summary>
    public List<Term> Spread(IEnumerable<Expression> arguments) =>
        [.. arguments.SelectMany(argument => Fields(argument) ?? (IEnumerable<Term>)[Bind(argument)])];

    public ReceivePattern Pattern(List<Expression> arguments, bool isRandom)
    {
        List<(Term? Match, Load? Target)> fields = [];
        foreach (var argument in arguments)
        {
            fields.AddRange(
                argument switch
                {
                    Reference { Name.Text: "_" } => [(null, null)],
                    Call { Function: "eval" } evaluated => [(Bind(evaluated.Arguments[0]), null)],
                    Reference name when scope.Find(name.Name.Text) is not null => (
                        Fields(name) ?? [Scalar(name)]
                    ).Select(target => ((Term?)null, (Load?)target)),
                    _ when Bind(argument) is Constant constant => [(constant, null)],
                    _ => throw new InputException(
                        DiagnosticCode.Misplaced,
                        argument.Place,
                        "a receive takes variables and constants",
                        $"to match a value, write eval({argument.Spelt})"
                    ),
                }
            );
        }

        return new ReceivePattern(
            [.. fields.Select(field => field.Match)],
            [.. fields.Select(field => field.Target)],
            isRandom
        );
    }

    /// <summary>The part of a variable that a reference means.</summary>
    public Part Locate(Reference reference, Variable? variable = null)
    {
        variable ??= scope.Find(reference.Name.Text) ?? throw Unknown(reference.Name);
        var (type, offset, indices) = (variable.Type, variable.Offset, new List<Subscript>());
        for (var step = reference; ; step = step.Field)
        {
            // As in Spin, a scalar may be written as its element 0.
            if (
                step.Index is not null
                && Bind(step.Index) is var index
                && (type is ArrayType || index is not Constant { Value: 0 })
            )
            {
                var array =
                    type as ArrayType
                    ?? throw new InputException(
                        DiagnosticCode.TypeMismatch,
                        step.Name.Place,
                        $"'{step.Name.Text}' is not an array"
                    );
                bool isFixed = index is Constant known && known.Value >= 0 && known.Value < array.Length;
                offset += isFixed ? ((Constant)index).Value * array.Element.Bytes : 0;
                indices.AddRange(
                    isFixed ? [] : [new Subscript(index, array.Length, array.Element.Bytes, step.Name.Text)]
                );
                type = array.Element;
            }

            if (step.Field is not { Name: var name })
            {
                return new Part(variable, offset, indices, type);
            }

            var fields = ((type as ArrayType)?.Element ?? type) is StructType record ? record.Fields : [];
            var field = fields.Find(field => field.Name == name.Text)
                ?? throw new InputException(
                    DiagnosticCode.UnknownName,
                    name.Place,
                    $"'{step.Name.Text}' has no field '{name.Text}'",
                    Spelling.Suggest(name.Text, fields.Select(field => field.Name))
                );
            (type, offset) = (field.Type, offset + field.Offset);
        }
    }

    // As in Spin, an array's name alone means its first element.
    private static Load Scalar(Part part, Reference reference) =>
        ((part.Type as ArrayType)?.Element ?? part.Type) is Scalar scalar
            ? new Load(part.Variable, part.Offset, part.Indices, scalar)
            : throw new InputException(
                DiagnosticCode.TypeMismatch,
                reference.Place,
                $"'{reference.Spelt}' is a structure",
                "name one of its fields"
            );

    private static Term Combine(string symbol, Term left, Term right) =>
        symbol switch
        {
            "!=" => Make(TermOperator.Not, Make(TermOperator.Equal, left, right)),
            "<=" => Make(TermOperator.Not, Make(TermOperator.Greater, left, right)),
            ">=" => Make(TermOperator.Not, Make(TermOperator.Less, left, right)),
            "->" => Make(TermOperator.Or, Make(TermOperator.Not, left), right),
            "<->" => Make(TermOperator.Equal, Make(TermOperator.Not, left), Make(TermOperator.Not, right)),
            _ => Make(OperationOf(symbol), left, right),
        };

    private static TermOperator OperationOf(string symbol) =>
        symbol switch
        {
            "&&" => TermOperator.And,
            "||" => TermOperator.Or,
            "+" => TermOperator.Add,
            "-" => TermOperator.Subtract,
            "*" => TermOperator.Multiply,
            "/" => TermOperator.Divide,
            "%" => TermOperator.Remainder,
            "&" => TermOperator.BitAnd,
            "|" => TermOperator.BitOr,
            "^" => TermOperator.BitXor,
            "<<" => TermOperator.ShiftLeft,
            ">>" => TermOperator.ShiftRight,
            "==" => TermOperator.Equal,
            "<" => TermOperator.Less,
            _ => TermOperator.Greater,
        };

    private List<Load>? Fields(Expression argument) =>
        argument is Reference reference
        && scope.Find(reference.Name.Text) is not null
        && Locate(reference) is { Type: StructType } part
            ?
            [
                .. part
                    .Type.Cells()
                    .Select(cell => new Load(part.Variable, part.Offset + cell.Offset, part.Indices, cell.Type)),
            ]
            : null;

    private InputException Unknown(Token name) =>
        new(
            DiagnosticCode.UnknownName,
            name.Place,
            $"'{name.Text}' is not declared",
            Spelling.Suggest(name.Text, [.. scope.Names, .. binder.Constants.Keys, .. PromelaTokens.Keywords])
        );

    private Term Predefined(Token name)
    {
        Program.UsesTimeout |= name.Text == "timeout";
        Program.UsesPriorities |= name.Text == "_priority";
        return name.Text switch
        {
            "_pid" or "_priority" when scope.Process?.Kind != ProctypeKind.Process => throw new InputException(
                DiagnosticCode.Misplaced,
                name.Place,
                $"'{name.Text}' belongs inside a process"
            ),
            "_pid" => new Operation(TermOperator.Pid),
            "_priority" => new Operation(TermOperator.PriorityOf, new Operation(TermOperator.Pid)),
            "_nr_pr" => Program.ProcessCount,
            "_last" => binder.LastMover(),
            "timeout" => new Operation(TermOperator.Timeout),
            "np_" => Make(
                TermOperator.Not,
                new Operation(TermOperator.AnyProcessAt, new Constant((int)LocationRoles.Progress))
            ),
            "_" => throw new InputException(DiagnosticCode.Misplaced, name.Place, "'_' can be written, but not read"),
            _ => binder.Constants.TryGetValue(name.Text, out int value) ? new Constant(value) : throw Unknown(name),
        };
    }

    private Term Function(Call call)
    {
        var argument = call.Arguments[0];
        Program.UsesPriorities |= call.Function == "get_priority";
        return call.Function switch
        {
            "len" => new Operation(TermOperator.Length, Channel(argument)),
            "empty" => Make(TermOperator.Not, new Operation(TermOperator.Length, Channel(argument))),
            "nempty" => Make(
                TermOperator.Greater,
                new Operation(TermOperator.Length, Channel(argument)),
                new Constant(0)
            ),
            "full" => new Operation(TermOperator.IsFull, Channel(argument)),
            "nfull" => Make(TermOperator.Not, new Operation(TermOperator.IsFull, Channel(argument))),
            "enabled" => new Operation(TermOperator.Enabled, Bind(argument)),
            "get_priority" => new Operation(TermOperator.PriorityOf, Bind(argument)),
            "pc_value" => throw new InputException(
                DiagnosticCode.Unsupported,
                call.Place,
                "'pc_value' gives Spin's own numbering of statements, and is not supported",
                "use a label, as in P[pid]@label"
            ),
            _ => throw new InputException(
                DiagnosticCode.Misplaced,
                call.Place,
                call.Function == "eval"
                    ? "'eval' belongs in a receive"
                    : $"'{call.Function}' is a statement, and has no value"
            ),
        };
    }

    private Spawn Spawn(Run run)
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
        var arguments = Spread(run.Arguments);
        binder.Afterwards(() =>
        {
            if (arguments.Count != type.Parameters.Count)
            {
                throw new InputException(
                    DiagnosticCode.TypeMismatch,
                    run.Place,
                    $"'{type.Name}' takes {type.Parameters.Count} value(s), not {arguments.Count}"
                );
            }
        });
        Program.UsesPriorities |= run.Priority is not null;
        return new Spawn(
            type,
            arguments,
            new Constant(run.Priority is null ? 1 : Constant(run.Priority, 1, 255, "a priority"))
        );
    }

    private Term Remote(Remote remote)
    {
        var (type, name) = (binder.ProcessNamed(remote.Process), remote.Member.Name);
        var pid = remote.Pid is null
            ? new Operation(TermOperator.FirstPid, new Constant(type.Number))
            : Bind(remote.Pid);
        InputException Missing(string what, IEnumerable<string> known) =>
            new(
                DiagnosticCode.UnknownName,
                name.Place,
                $"'{type.Name}' has no {what} '{name.Text}'",
                Spelling.Suggest(name.Text, known)
            );
        if (!remote.IsLabel)
        {
            var variable = type.Memory.Variables.Find(local => local.Name == name.Text)
                ?? throw Missing("variable", type.Memory.Variables.Select(local => local.Name));
            return new RemoteLoad(pid, type, Scalar(Locate(remote.Member, variable), remote.Member));
        }

        binder.Afterwards(() =>
        {
            if ((type.Labels.GetValueOrDefault(name.Text) ?? throw Missing("label", type.Labels.Keys)).Count == 0)
            {
                binder.Diagnostics.Warn(
                    DiagnosticCode.Label,
                    remote.Place,
                    $"'{remote.Spelt}' is never true: the process never rests at this label",
                    "a label on the first statement of an option or a block belongs before the 'if', the 'do' or the block"
                );
            }
        });
        return new AtLabel(pid, type, name.Text);
    }

    internal sealed record Part(Variable Variable, int Offset, List<Subscript> Indices, PromelaType Type);
}
