namespace Interlock.Languages.Preprocessing;

/// <summary>The definition of a macro.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Parameters">Their names; null for an object-like macro, which is used without parentheses.</param>
/// <param name="IsVariadic">The last parameter takes all further arguments, with their commas.</param>
/// <param name="Body">What replaces a call.</param>
internal sealed record Macro(string Name, List<string>? Parameters, bool IsVariadic, List<MacroPart> Body)
{
    /// <summary>For a macro such as <c>__LINE__</c>: its one token, given the token that calls it.</summary>
    public Func<PreprocessorToken, PreprocessorToken>? Compute { get; init; }
}

/// <summary>A token of a macro's body, a parameter, or a <c>__VA_OPT__</c>.</summary>
internal sealed record MacroPart(PreprocessorToken Token)
{
    /// <summary>The position of the parameter that it names.</summary>
    public int? Parameter { get; init; }

    /// <summary>What is in the parentheses of a <c>__VA_OPT__</c>.</summary>
    public List<MacroPart>? Optional { get; init; }

    /// <summary>It follows <c>#</c>.</summary>
    public bool IsStringified { get; init; }

    /// <summary>It follows <c>##</c>.</summary>
    public bool IsPasted { get; init; }

    /// <summary>What it stands for depends on the arguments.</summary>
    public bool IsReplaced => Parameter is not null || Optional is not null;
}
