package dev.lintel.protocols.web4;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.PathQuery;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns a form into JSON as web4 does, by npm {@code qs} with dots allowed: {@code a.b} and {@code a[b]} nest, and
 * {@code a[]}, {@code a[0]} and a repeated name make a list.
 */
final class FormArguments {
    private static final Pattern STEP = Pattern.compile("\\[([^\\[\\]]*)]|\\.([^.\\[]+)");
    private static final int DEEPEST = 5;
    private static final String INDEX = "1?[0-9]|20";

    /** A member being built. It has values, or members of its own. */
    private static final class Member {
        final List<String> values = new ArrayList<>();
        final Map<String, Member> members = new LinkedHashMap<>();

        JsonNode json() {
            if (members.isEmpty()) {
                return Web4Json.tree(values.size() == 1 ? values.get(0) : values);
            }
            if (!members.keySet().stream().allMatch(name -> name.isEmpty() || name.matches(INDEX))) {
                return object();
            }
            ArrayNode list = JsonNodeFactory.instance.arrayNode();
            values.forEach(list::add);
            members.entrySet().stream()
                    .sorted(Comparator.comparingInt(member ->
                            member.getKey().isEmpty() ? Integer.MAX_VALUE : Integer.parseInt(member.getKey())))
                    .forEach(member -> {
                        JsonNode item = member.getValue().json();
                        list.addAll(
                                member.getKey().isEmpty() && item.isArray()
                                        ? item.valueStream().toList()
                                        : List.of(item));
                    });
            return list;
        }

        ObjectNode object() {
            ObjectNode object = Web4Json.object();
            members.forEach((name, member) -> object.set(name, member.json()));
            return object;
        }
    }

    private FormArguments() {}

    static ObjectNode parse(Bytes form) {
        Member root = new Member();
        for (PathQuery.Parameter field : new PathQuery("?" + form.text()).parameters()) {
            Member member = root;
            for (String step : steps(field.name())) {
                member = member.members.computeIfAbsent(step, name -> new Member());
            }
            member.values.add(field.value());
        }
        return root.object();
    }

    private static List<String> steps(String name) {
        Matcher step = STEP.matcher(name);
        if (!step.find()) {
            return List.of(name);
        }
        List<String> steps = new ArrayList<>(step.start() == 0 ? List.of() : List.of(name.substring(0, step.start())));
        do {
            steps.add(requireNonNullElse(step.group(1), step.group(2)));
        } while (steps.size() <= DEEPEST + 1 && step.find());
        if (steps.size() > DEEPEST + 1) {
            throw Problem.BAD_REQUEST.because(
                    "The field " + Text.quote(name) + " is nested more than " + DEEPEST + " deep.");
        }
        return steps;
    }
}
