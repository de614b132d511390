<?xml version="1.0" encoding="UTF-8"?>
<!-- A partner's participating function takes Alice's call for Pat, and waits for her to hang up. -->
<scenario name="Partner as callee">
  <recv request="INVITE">
    <action>
      <ereg regexp="^INVITE sip:pf@mcptt.partner.example " search_in="msg" check_it="true" assign_to="uri"/>
      <ereg regexp=";isfocus" search_in="hdr" header="Contact:" check_it="true" assign_to="focus"/>
      <ereg regexp="sip:mcptt-pf@mcptt.example.org" search_in="hdr" header="P-Asserted-Identity:" check_it="true"
            assign_to="asserted"/>
      <ereg regexp="mcptt-request-uri[^/]*sip:pat@mcptt.partner.example" search_in="body" check_it="true"
            assign_to="callee"/>
      <ereg regexp="mcptt-calling-user-id[^/]*sip:alice@mcptt.example.org" search_in="body" check_it="true"
            assign_to="caller"/>
      <ereg regexp="rtpmap:([0-9]+) AMR-WB" search_in="body" check_it="true" assign_to="map,type"/>
    </action>
  </recv>
  <send retrans="500"><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:];tag=callee
[last_Call-ID:]
[last_CSeq:]
Contact: <sip:pat@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt
Content-Type: application/sdp
Content-Length: [len]

v=0
o=- 7 7 IN IP4 [media_ip]
s=-
c=IN IP4 [media_ip]
t=0 0
m=audio [media_port] RTP/AVP [$type]
a=rtpmap:[$type] AMR-WB/16000
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE"/>
  <send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:]
[last_Call-ID:]
[last_CSeq:]
Content-Length: 0

  ]]></send>
  <Reference variables="uri,focus,asserted,callee,caller,map"/>
</scenario>
