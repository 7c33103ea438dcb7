"""From a student's text to formula trees, through our own grammar. Nothing here evaluates text.

characters → latex → idioms flatten every notation into one; tokens and vocabulary cut it into words;
parser builds trees, with a choice at each honest doubt; arrays multiplies them out; readings drives it all.
"""
