using Interlock.Languages.Parsing;

namespace Interlock.Languages.Smv.Syntax;

/// <summary>
/// Tells a model in the 1992 dialect from a NuSMV model with a slip in it. Both mix numbers and booleans, which NuSMV
/// refuses. The dialects read some valid expressions differently, so a slip must never pass for the older one.
/// </summary>
internal static class CmuDialect
{
    /// <summary>Whether to read a model that mixes numbers and booleans in the 1992 dialect.</summary>
    /// <param name="tokens">The model's files.</param>
    /// <param name="designMixesThem">The design does so, and not only a property or a formula given apart.</param>
    public static bool IsMeant(List<Token> tokens, bool designMixesThem)
    {
        bool isInProperty = false;
        bool hasModernWords = false;
        bool readsDifferently = false;
        for (int i = 1; i < tokens.Count; i++)
        {
            string text = tokens[i].Text;

            // A case branch "1 : ..." is how the 1992 dialect says "otherwise".
            bool startsBranch = tokens[i - 1].Text is ";" or "case";
            if (text == "1" && startsBranch && tokens[i + 1].Text == ":")
            {
                return true;
            }

            if (SmvTokens.Sections.Contains(text))
            {
                isInProperty = SmvTokens.PropertySections.Contains(text);
            }

            if (!isInProperty)
            {
                // Once numbers stopped being booleans, there was a need for 'toint'.
                hasModernWords |= text is "TRUE" or "FALSE" or "toint";

                // The dialects bind 'mod' differently, and round negative quotients differently.
                readsDifferently |= text is "mod" or "/";
            }
        }

        return !hasModernWords && (designMixesThem || !readsDifferently);
    }
}
