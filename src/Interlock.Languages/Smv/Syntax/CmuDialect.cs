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
    /// <param name="designMixesThem">It is not only a property or a command line's formula that does so.</param>
    public static bool IsMeant(List<Token> tokens, bool designMixesThem)
    {
        bool isInProperty = false;
        bool hasModernWords = false;
        bool readsDifferently = false;
        for (int i = 1; i < tokens.Count; i++)
        {
            string text = tokens[i].Text;
            if (text == "1" && tokens[i - 1].Text is ";" or "case" && tokens[i + 1].Text == ":")
            {
                return true;
            }

            if (SmvTokens.Sections.Contains(text))
            {
                isInProperty = SmvTokens.PropertySections.Contains(text);
            }

            // Once numbers stopped being booleans, there was a need for 'toint'.
            hasModernWords |= !isInProperty && text is "TRUE" or "FALSE" or "toint";
            readsDifferently |= !isInProperty && text is "mod" or "/";
        }

        return !hasModernWords && (designMixesThem || !readsDifferently);
    }
}
