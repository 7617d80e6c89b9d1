using System.Numerics;
using System.Text.RegularExpressions;
using Interlock.Core.Actions;
using Interlock.Languages.Algebra.Data;

namespace Interlock.Languages.Algebra.Modal;

/// <summary>
/// Turns the labels of a model that declares no data into terms. It follows <see cref="LabelPart"/>, so it cannot fail:
/// what is no numeral, truth value, list or collection is a constructor, whatever its name.
/// </summary>
internal sealed partial class LabelReader(Signature signature)
{
    private TermPool Pool => signature.Pool;

    /// <summary>A label as it is written.</summary>
    public static string TextOf(Term label, Signature signature) =>
        label.Head == signature.MultiAction ? TermText.OfLabel(label) : label.Head.Name;

    /// <summary>A visible label. Its arguments are its actions, and its head keeps its text.</summary>
    public Term Read(string label)
    {
        var actions = ActionText.Actions(label).Select(ActionOf);
        return Pool.Make(new Symbol(label, Sort.Any, isConstructor: true), [.. actions]);
    }

    [GeneratedRegex(@"^(0|-?[1-9][0-9]*)(?: */ *([1-9][0-9]*))?$")]
    private static partial Regex Numeral();

    [GeneratedRegex(@"^(.+): *([1-9][0-9]*)$")]
    private static partial Regex Counted();

    private static BigInteger Whole(Group digits) =>
        digits.Success ? BigInteger.Parse(digits.Value, System.Globalization.CultureInfo.InvariantCulture) : 1;

    private Term ActionOf(string text)
    {
        var action = LabelPart.Parse(text);
        return action.Kind == LabelPartKind.Call
            ? Pool.Make(signature.ActionNamed(action.Name), [.. action.Parts.Select(ValueOf)])
            : Pool.Make(signature.ActionNamed(text.Trim()));
    }

    private Term ValueOf(LabelPart part)
    {
        switch (part.Kind)
        {
            case LabelPartKind.List:
                return Pool.List([.. part.Parts.Select(ValueOf)]);
            case LabelPartKind.Set:
                return CollectionOf(part);
            case LabelPartKind.Atom when part.Name is "true" or "false":
                return Pool.Truth(part.Name == "true");
            case LabelPartKind.Atom when Numeral().Match(part.Name) is { Success: true } numeral:
                return Pool.Fraction(Whole(numeral.Groups[1]), Whole(numeral.Groups[2]));
            default:
                Term[] arguments = [.. part.Parts.Select(ValueOf)];
                return Pool.Make(ConstructorFor(part.Name, arguments), arguments);
        }
    }

    private Term CollectionOf(LabelPart collection)
    {
        var tables = signature.Rewriter.Tables;
        if (collection.Parts is [] or [{ Name: ":" }])
        {
            return tables.Empty;
        }

        var entries = collection.Parts.Select(part => Counted().Match(part.Canonical)).ToList();
        bool isBag = entries.TrueForAll(entry => entry.Success);
        List<(Term, Term)> elements = isBag
            ? [.. entries.Select(entry => (ValueOf(LabelPart.Parse(entry.Groups[1].Value)), Count(entry.Groups[2])))]
            : [.. collection.Parts.Select(part => (ValueOf(part), (Term)Pool.Whole(1)))];

        // Every element is made of constructors, so the collection can be listed.
        return tables.Of(elements, isBag)!;
    }

    private Term Count(Group digits) => Pool.Whole(Whole(digits));

    /// <summary>
    /// The constructor that the formula's own declarations have for a name, or else an undeclared one.
    /// </summary>
    private Symbol ConstructorFor(string name, Term[] arguments)
    {
        bool Admits(Sort sort, Term value) =>
            signature.Rewriter.Enumerator.Admits(new UnknownTerm(sort, "", default), value);

        var declared = signature
            .Functions(name)
            .FindAll(symbol => symbol.IsConstructor && symbol.Domain.Length == arguments.Length);
        return declared.Find(symbol => symbol.Domain.Zip(arguments, Admits).All(fits => fits))
            ?? declared.FirstOrDefault()
            ?? signature.Undeclared(name);
    }
}
