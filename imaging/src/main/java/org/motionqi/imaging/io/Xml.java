package org.motionqi.imaging.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.motionqi.core.MotionqiException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** An element of a GIFTI or CIFTI document. No entity is expanded, and no DTD is read. */
record Xml(Path file, Element element) {
  private static final int PROLOG_BYTES = 4096;

  /** A document type that only points to a DTD, as GIFTI's does. */
  private static final Pattern PLAIN_DOCTYPE = Pattern.compile("<!DOCTYPE[^>\\[]*>");

  /** Parses a document, whose bytes it may change, and gives its root. */
  static Xml parse(Path file, byte[] bytes, int length) {
    String prolog =
        new String(bytes, 0, Math.min(length, PROLOG_BYTES), StandardCharsets.ISO_8859_1);
    Matcher doctype = PLAIN_DOCTYPE.matcher(prolog);
    if (doctype.find()) {
      Arrays.fill(bytes, doctype.start(), doctype.end(), (byte) ' ');
    } else if (prolog.contains("<!DOCTYPE") && prolog.contains("<!ENTITY")) {
      throw MotionqiException.badData(
          file, "declares XML entities, which are not read. Save it again without them.");
    }
    try {
      return new Xml(
          file, parser().parse(new ByteArrayInputStream(bytes, 0, length)).getDocumentElement());
    } catch (SAXException | IOException e) {
      throw MotionqiException.badData(
          file,
          "its XML is cut off or damaged ("
              + Diagnosis.printable(String.valueOf(e.getMessage()))
              + "). Copy it again.");
    }
  }

  private static DocumentBuilder parser() {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      factory.setAttribute("jdk.xml.maxElementDepth", "32");
      DocumentBuilder parser = factory.newDocumentBuilder();
      // Without a handler the parser also prints its errors.
      parser.setErrorHandler(new DefaultHandler());
      return parser;
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException("The JDK's XML parser lacks a standard feature", e);
    }
  }

  /** Text made fit for an element or an attribute. */
  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replaceAll("\\p{Cc}", "?");
  }

  List<Xml> children(String name) {
    List<Xml> found = new ArrayList<>();
    for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child && child.getTagName().equals(name)) {
        found.add(new Xml(file, child));
      }
    }
    return found;
  }

  Optional<Xml> optionalChild(String name) {
    return children(name).stream().findFirst();
  }

  Xml child(String name) {
    return optionalChild(name).orElseThrow(() -> damaged("it lacks the element " + name));
  }

  String text() {
    return element.getTextContent();
  }

  /** An attribute's value; empty if there is none. */
  String attribute(String name) {
    return element.getAttribute(name).strip();
  }

  long number(String attribute) {
    try {
      return Long.parseLong(attribute(attribute));
    } catch (NumberFormatException e) {
      throw damaged(attribute + " is '" + Diagnosis.printable(attribute(attribute)) + "'");
    }
  }

  /** The text as exactly so many numbers between white space. */
  double[] numbers(int count) {
    String text = text();
    StringTokenizer words = new StringTokenizer(text);
    double[] numbers = new double[Math.min(count, text.length())];
    int found = 0;
    for (; found < numbers.length && words.hasMoreTokens(); found++) {
      numbers[found] = parseNumber(words.nextToken());
    }
    if (found < count || words.hasMoreTokens()) {
      throw damaged(
          element.getTagName()
              + " has "
              + (found + words.countTokens())
              + " of "
              + count
              + " numbers");
    }
    return numbers;
  }

  /** The names in this element's label table, by key. */
  Map<Integer, String> labels() {
    Map<Integer, String> names = new HashMap<>();
    for (Xml table : children("LabelTable")) {
      for (Xml label : table.children("Label")) {
        // Early GIFTI files call the key an index.
        long key = label.number(label.attribute("Key").isEmpty() ? "Index" : "Key");
        names.put((int) key, Diagnosis.printable(label.text().strip()));
      }
    }
    return names;
  }

  MotionqiException damaged(String cause) {
    return Surfaces.damaged(file, cause);
  }

  private double parseNumber(String word) {
    try {
      return Double.parseDouble(word);
    } catch (NumberFormatException e) {
      if (word.matches("(?i)[-+]?nan")) {
        return Double.NaN;
      }
      if (word.matches("(?i)[-+]?inf")) {
        return word.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
      }
      throw damaged("'" + Diagnosis.printable(word) + "' stands where a number should");
    }
  }
}
