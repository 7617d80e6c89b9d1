using Interlock.Core.Text;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>A type as it is written in a declaration. Its bounds and widths are still expressions.</summary>
internal abstract record TypeSyntax(SourceSpan Place);

internal sealed record BooleanSyntax(SourceSpan Place) : TypeSyntax(Place);

internal sealed record RangeSyntax(Interval Bounds) : TypeSyntax(Bounds.Place);

/// <summary>An enumeration; an integer among its values is given by its decimal text.</summary>
internal sealed record EnumerationSyntax(List<Name> Values, SourceSpan Place) : TypeSyntax(Place);

/// <summary>A bit vector, such as <c>signed word[8]</c>.</summary>
internal sealed record WordSyntax(Expression Width, bool Signed, SourceSpan Place) : TypeSyntax(Place);

internal sealed record ArraySyntax(TypeSyntax Indices, TypeSyntax Element, SourceSpan Place) : TypeSyntax(Place);

internal sealed record StructSyntax(List<Declaration> Fields, SourceSpan Place) : TypeSyntax(Place);

/// <summary>A module to instantiate, or a type that <c>typedef</c> named.</summary>
internal sealed record NamedTypeSyntax(Name Name, List<Expression> Arguments, bool IsProcess) : TypeSyntax(Name.Place);
