using Interlock.Core.Circuits;
using Interlock.Core.Control;
using Interlock.Output.Controllers.Printing;

namespace Interlock.Output.Controllers;

/// <summary>
/// The comments that a controller has in every language: how it works, and what format 1's bits mean.
/// </summary>
internal static class Remarks
{
    /// <summary>The header, and what the controller does in a step.</summary>
    public static void WriteOpening(CodeText code, Controller controller, ControllerProgram? program)
    {
        CodeHeader.Write(code, controller.Origin);
        code.Comments(controller.Legend);
        if (program is not null)
        {
            code.Comment("In each step the outputs are set in order, each by the first of its rules that applies.");
            code.Comment("The rules hold for the states that the design can reach under their control and its own");
            code.Comment("assumptions. What they do in any other state is unspecified.");
        }

        code.Blank();
    }

    /// <summary>Introduces the interface of format 1, with a legend for the bits that are no booleans.</summary>
    /// <param name="code">Gets the comment.</param>
    /// <param name="controller">The controller.</param>
    /// <param name="bits">The bits at the boundary, with their names in the code.</param>
    /// <param name="isAdapter">Whether it calls the rules. If not, it has gates of its own.</param>
    public static void WriteLegend(
        CodeText code,
        Controller controller,
        IEnumerable<(Pin Pin, string Name)> bits,
        bool isAdapter
    )
    {
        code.Blank();
        code.Comment(Introduction(controller, isAdapter));
        var encoded = bits.Where(bit => bit.Pin.Port.Signal.Type is not { Kind: SignalKind.Boolean });
        List<string> lines =
        [
            .. encoded
                .GroupBy(bit => (bit.Pin.Port.Name, bit.Pin.IsRequest))
                .Select(variable => Describe([.. variable.OrderBy(bit => bit.Pin.Bit)])),
        ];
        if (lines.Count > 0)
        {
            code.Comment("Legend, where bit 0 is the lowest:");
            code.Comments(lines);
            code.Comment(WhatSpareCodesDo(controller, isAdapter));
        }
    }

    private static string Introduction(Controller controller, bool isAdapter)
    {
        if (isAdapter)
        {
            return "The interface of format 1, for older hosts. It only converts to and from the interface above.";
        }

        return ControllerProgram.Of(controller) is null
            ? "The controller as gates, with the interface of format 1."
            : "The interface of format 1, for older hosts. Its gates agree with the rules wherever those hold.";
    }

    private static string WhatSpareCodesDo(Controller controller, bool isAdapter)
    {
        const string Opening = "Input bits that stand for no value";
        if (controller.IsSchedule)
        {
            return $"{Opening} make 'known' false.";
        }

        return isAdapter ? $"{Opening} count as the first value of the type." : $"{Opening} give unspecified outputs.";
    }

    private static string Describe(List<(Pin Pin, string Name)> bits)
    {
        var (port, _, isRequest) = bits[0].Pin;
        string names = string.Join(", ", bits.Select(bit => bit.Name));
        string numbers = $"{(bits.Count == 1 ? "bit" : "bits")} {string.Join(", ", bits.Select(bit => bit.Pin.Bit))}";
        string subject = isRequest ? $"the request for {port.Name}" : port.Name;
        string meaning = port.Signal.Type switch
        {
            { Kind: SignalKind.Enumeration } type => $"a code for {subject}: {CodesOf(type)}",
            { IsSigned: true } => $"{subject}, in two's complement of {port.Signal.Bits.Count} bits",
            { Offset.Sign: > 0 } type => $"{subject} minus {type.Offset}",
            { Offset.Sign: < 0 } type => $"{subject} plus {-type.Offset}",
            _ => subject,
        };
        return $" * {names}: {numbers} of {meaning}";
    }

    private static string CodesOf(SignalType type)
    {
        var values = type.Literals.Index().Where(literal => literal.Index >= type.Low && literal.Index <= type.High);
        return string.Join(", ", values.Select(literal => $"{literal.Index - type.Offset} is {literal.Item}"));
    }
}
