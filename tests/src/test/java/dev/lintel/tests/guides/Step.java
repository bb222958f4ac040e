package dev.lintel.tests.guides;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An {@code sh} block of a guide, and the {@code text} block that follows it. With none, the commands must print nothing. */
record Step(String commands, String shown) {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^(<!-- not run -->\\n)?( *)```(\\w*)\\n(.*?)^ *```$");

    /** Refuses a block that looks like a step and would be passed over, unless the page marks it as not run. */
    static List<Step> allIn(String markdown) {
        List<Step> steps = new ArrayList<>();
        boolean awaitsOutput = false;
        for (Matcher block = BLOCK.matcher(markdown); block.find(); ) {
            String kind = block.group(2) + block.group(3);
            if (block.group(1) != null || kind.strip().equals("nginx")) {
                awaitsOutput = false;
            } else if (kind.equals("sh")) {
                steps.add(new Step(block.group(4), ""));
                awaitsOutput = true;
            } else if (kind.equals("text") && awaitsOutput) {
                steps.add(new Step(steps.remove(steps.size() - 1).commands, block.group(4)));
                awaitsOutput = false;
            } else {
                throw new IllegalArgumentException(
                        "This block is neither commands nor their output:\n" + block.group());
            }
        }
        return steps;
    }
}
