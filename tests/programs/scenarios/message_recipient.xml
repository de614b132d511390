<?xml version="1.0" encoding="UTF-8"?>
<!-- For -oocsf: takes a MESSAGE whenever it comes, and leaves its body for the main scenario. -->
<scenario name="MESSAGE from the server">
  <Global variables="message"/>

  <recv request="MESSAGE">
    <action><ereg regexp=".+" search_in="body" assign_to="message"/></action>
  </recv>
  <send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:];tag=recipient
[last_Call-ID:]
[last_CSeq:]
Content-Length: 0

  ]]></send>
  <Reference variables="message"/>
</scenario>
