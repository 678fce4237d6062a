package sluice.sqltests.differential;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sluice.values.resolve.Routine;

/** Arguments for the parameters that take a small language, or that set the size of a result. */
final class Arguments {
  private static final String UNITS =
      "microseconds;milliseconds;second;minute;hour;day;week;month;quarter;year;decade;century;millennium;epoch;dow;doy;isodow;isoyear;julian;timezone;timezone_hour;fortnight";
  private static final String ZONES = "UTC;Europe/Berlin;asia/kolkata;PST;UTC+3;Mars/Base";
  private static final String PATTERNS =
      "a;^a.c$;[a-c]+;(l+)(o)?;\\s+;\\d;,;;x*;\\mw\\w+;[[:upper:]];(?i)abc;[^,]*;.;(;a{2,1};\\y;.+?o;[]a];[[:<:]]w;(l)\\1;(a)\\2;\\.";
  private static final String TIME_TEMPLATES =
      "YYYY-MM-DD HH24:MI:SS.US;Day, DD Month YYYY;FMDay FMDDth FMMonth;Dy Mon YY HH12 am;IYYY-IW-ID DDD Q W WW D J CC;HH24\"h\"MI MS FF2 SSSS;TZH:TZM OF;Y,YYY BC RM;yyyymmdd;HH24:MI:SS;DD MM;";
  private static final String NUMBER_TEMPLATES =
      "999;9999.99;FM999,999.00;FM9990.99;0000;S999.9;999.9S;999MI;9999PR;9G999D99;$999.99;.99;FM99.99;9.99EEEE;999th;FMRN;SG999;FM999.;999.;990.0";
  private static final String SMALL = "0;1;2;3;-1;7";

  /** By a pattern for the signature, a colon and the index of the parameter. */
  private static final Map<String, String> CHOICES = new LinkedHashMap<>();

  static {
    CHOICES.put("(extract|date_part|date_trunc)\\(.*:0", UNITS);
    CHOICES.put("timezone\\(text.*:0|date_trunc.*:2|make_timestamptz.*:6", ZONES);
    CHOICES.put("timezone\\(interval.*:0", "2 hours;-05:30;1 day");
    CHOICES.put("!?~~\\*?\\(.*:1", "a%;%b%;_;%l_o%;%;;ABC%;\\%a\\_;%ö___;%c;a__  ");
    CHOICES.put("(!?~\\*?\\(.*|regexp_.*|substring\\(text,text\\)):1", PATTERNS);
    CHOICES.put("regexp_replace.*:2", ";X;<\\1\\&>;\\\\\\q");
    CHOICES.put("regexp_.*:[2-6]text", ";i;g;gi;n;z");
    CHOICES.put("substring\\(text,text,text\\):1", "%#\"b#\"%;#\"_+#\",%;a%");
    CHOICES.put("substring\\(text,text,text\\):2", "#");
    CHOICES.put("(like_escape|similar_to_escape).*:1", ";#;a;ab");
    CHOICES.put("to_char\\((timestamp|interval).*:1", TIME_TEMPLATES);
    CHOICES.put("to_char.*:1", NUMBER_TEMPLATES);
    CHOICES.put(
        "to_(timestamp|date)\\(text.*:0",
        "2024-02-29 13:45:30;2023/2/29;2024-1-5;2024-01-15 1:2:3.45;99-12-31;2024-13-01;x");
    CHOICES.put(
        "to_(timestamp|date)\\(text.*:1",
        "YYYY-MM-DD;YYYY-MM-DD HH24:MI:SS.MS;YY MM DD HH:MI;YYYY-DDD");
    CHOICES.put("to_number.*:0", "12;-3.50;1,234.5;x");
    CHOICES.put("to_number.*:1", "9999.99;9,999.9");
    CHOICES.put("(en|de)code.*:1", "hex;base64;escape;rot13");
    CHOICES.put("convert_.*:1", "UTF8;LATIN1");
    CHOICES.put("format\\(.*:0", "%s;%L and %I;%2$s %1$s%%;%5s|%-5s|;%d;plain");
    CHOICES.put("make_interval.*:6", "0;1.5;-90.0000005");
    CHOICES.put("normalize.*:1", "NFC;NFD;NFKC;none");
    CHOICES.put("array_fill.*:1", "{2};{0};{}");
    CHOICES.put(
        "(repeat|right|[lr]pad|round|trunc|factorial|regexp_.*|make_(time|date|interval).*)\\(.*:\\dint.",
        SMALL);
  }

  private Arguments() {}

  /** The texts to choose from; empty if any value of the type will do. */
  static List<String> choices(Routine routine, int index) {
    String place = routine.signature() + ":" + index;
    for (Map.Entry<String, String> choice : CHOICES.entrySet()) {
      if (place.matches(choice.getKey())
          || (place
                  + routine
                      .parameters()
                      .get(Math.min(index, routine.parameters().size() - 1))
                      .name())
              .matches(choice.getKey())) {
        return List.of(choice.getValue().split(";", -1));
      }
    }
    return List.of();
  }
}
