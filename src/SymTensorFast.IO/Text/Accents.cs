using System.Text;

namespace SymTensorFast.IO;

/// <summary>Joins Latin letters to their accents, which the framework does not do in a process that runs without ICU.</summary>
internal static class Accents
{
    /// <summary>For each combining mark, pairs of a letter and that letter with the mark.</summary>
    private static readonly Dictionary<char, string> Pairs = new()
    {
        ['\u0300'] = "AÀEÈIÌOÒUÙaàeèiìoòuù",
        ['\u0301'] = "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzź",
        ['\u0302'] = "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
        ['\u0303'] = "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
        ['\u0304'] = "AĀaāEĒeēIĪiīOŌoōUŪuū",
        ['\u0306'] = "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭ",
        ['\u0307'] = "CĊcċEĖeėGĠgġIİZŻzż",
        ['\u0308'] = "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸ",
        ['\u030A'] = "AÅaåUŮuů",
        ['\u030B'] = "OŐoőUŰuű",
        ['\u030C'] = "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
        ['\u0327'] = "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
        ['\u0328'] = "AĄaąEĘeęIĮiįUŲuų",
    };

    public static string Join(string text)
    {
        var joined = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            if (joined.Length > 0 && char.IsAsciiLetter(joined[^1]) && Pairs.TryGetValue(letter, out string? pairs)
                && pairs.IndexOf(joined[^1]) is >= 0 and int place)
            {
                joined[^1] = pairs[place + 1];
            }
            else
            {
                joined.Append(letter);
            }
        }

        return joined.ToString();
    }
}
