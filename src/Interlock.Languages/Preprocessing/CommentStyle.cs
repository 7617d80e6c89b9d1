namespace Interlock.Languages.Preprocessing;

/// <summary>The comments that a language has beside C's.</summary>
internal enum CommentStyle
{
    C,

    /// <summary>
    /// Also <c>--</c> and <c>/-- --/</c>. Two slashes that follow a name are an operator, and double quotes
    /// enclose a name, which has no escapes.
    /// </summary>
    Smv,
}
